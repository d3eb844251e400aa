//! Decides how a view is drawn: the shaders' switches, and the numbers that all batches share.

use glam::DVec2;
use mixgraph_scene::{Color, Filter, LabelStyle, Light, Lod, Shading, View};
use mixgraph_shaders::shared::{self, FAINT_ALPHA, RELIEF_PIXEL, Variant};

use crate::{
    Result, Showing, Stepping, Tuning,
    coloring::{Coloring, Matter},
    error::require,
    faces::faces,
    facts::Facts,
    layout::Layout,
};

/// The footprint, in cells, from which a level fades into the next; see `lod.glsl`.
const FADE_START: f64 = 1.5;
/// Rays through matter of up to this alpha may move to coarser levels as they fade.
const THIN_ALPHA: f32 = 0.25;
/// Haze is smooth enough for one ray in two pixels each way while a pixel's width of it is no more opaque than this.
const SMOOTH_HAZE: f64 = 0.04;
/// `choose.comp` knows where this many samples lie. Whoever asks for more gets all of them in every pixel.
const MOST_SPARED_SAMPLES: u32 = 4;

/// As much of a picture as fills a target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    /// The size of the whole picture.
    pub(crate) size: [u32; 2],
    /// The part's first pixel.
    pub(crate) corner: [u32; 2],
    /// Its pixels each way, as far as the target has room.
    pub(crate) extent: [u32; 2],
    /// Whether highlighted sources get their line.
    pub(crate) outlined: bool,
    /// A ray stops once it has missed so many pages. That suits a picture which is of use only if none is missing.
    pub(crate) most_misses: u32,
}

impl Part {
    /// All of a picture.
    pub(crate) fn whole(size: [u32; 2]) -> Self {
        Self { size, corner: [0; 2], extent: size, outlined: true, most_misses: u32::MAX }
    }
}

/// How one picture is drawn.
#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) layout: Layout,
    pub(crate) variant: Variant,
    /// The switches of the pass that traces glass, if there is any.
    pub(crate) glaze: Option<Variant>,
    /// Those of the pass that draws the image on cuts, if there are any, and what that sees.
    pub(crate) cuts: Option<(Variant, Matter)>,
    /// What the rays of the pixels see, and what the haze is made of.
    pub(crate) traced: Matter,
    pub(crate) haze: Matter,
    /// Whether faint matter is drawn as haze, if there is any.
    pub(crate) allows_haze: bool,
    pub(crate) light: Light,
    pub(crate) background: Color,
    pub(crate) samples: u32,
    pub(crate) is_slice: bool,
    pub(crate) workload: Workload,
}

/// Pictures with equal workloads cost about the same for each ray, so the times of one can size the batches of the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Workload {
    variant: Variant,
    is_slice: bool,
    /// The lower it is, the more steps a ray takes.
    least_alpha_octave: i32,
}

impl Plan {
    /// Whether rays stop at surfaces, and so go through the light pass.
    pub(crate) fn has_surfaces(&self) -> bool {
        let Variant { shading, hazy, glassy, borders, filled, .. } = self.variant;
        (shading != shared::SHADE_NONE || hazy || glassy || borders) && !filled && !self.is_slice
    }

    pub(crate) fn looks_up_light(&self) -> bool {
        self.has_surfaces() && self.variant.shading == shared::SHADE_NORMALS
    }

    /// Normals come from them, which border lines need even without light.
    pub(crate) fn reads_opacities(&self) -> bool {
        self.has_surfaces()
            && (self.variant.shading != shared::SHADE_NONE || self.variant.borders)
            && self.variant.solid
            && !self.variant.paged
    }

    /// Checks the view, and plans its picture.
    pub(crate) fn new(
        facts: &Facts,
        coloring: &mut Coloring,
        tuning: Tuning,
        view: &View,
        part: Part,
    ) -> Result<Self> {
        let mut layout = Layout::new(&facts.geometry, facts.sizes.len() as u32 - 1, view, part.size.into())?;
        let (is_slice, linear) = (view.slice.is_some(), view.filter != Filter::Nearest);
        let (glassy, borders) = (coloring.has_glass && !is_slice, view.borders && facts.has_labels);
        let has_voxels = facts.has_labels && f64::from(layout.frame.footprint) < FADE_START;
        let smooth = view.filter == Filter::Smooth && has_voxels && tuning.stepping == Stepping::Adaptive;
        require(is_slice || view.shading != Shading::Normals || facts.has_normals, || {
            "this graph has no normals to shade with; `build --normals` adds them".into()
        })?;

        let has_grid = tuning.skipping && facts.has_skip_grids;
        let may_coarsen = tuning.coarsening && matches!(view.lod, Lod::Auto { .. }) && !is_slice;
        let is_default_path =
            linear && tuning.stepping == Stepping::Adaptive && tuning.showing == Showing::Color;
        let allows_haze = may_coarsen && is_default_path;
        let hazy = allows_haze && coloring.faint.is_some();
        let traced = coloring.simplest(match (is_slice, hazy) {
            (true, _) => Matter::Sliced,
            (_, true) => Matter::Solid,
            _ => Matter::All,
        });
        let haze = coloring.simplest(Matter::Faint);
        let alphas = if hazy { coloring.solid } else { coloring.alphas() };
        let [least_alpha, most_alpha] = alphas.unwrap_or([1.0; 2]);
        let coarsening = may_coarsen && most_alpha <= THIN_ALPHA && !smooth;
        let translucent = least_alpha < 1.0 && !is_slice;
        let outlined = part.outlined && coloring.highlights_some;
        // Traced light and border lines change within a pixel.
        let may_spare = tuning.sparing && is_default_path && view.shading != Shading::Traced && !borders;
        let sparing = (2..=MOST_SPARED_SAMPLES).contains(&view.samples) && may_spare;
        let shading = match view.shading {
            _ if is_slice => shared::SHADE_NONE,
            Shading::None => shared::SHADE_NONE,
            Shading::Normals => shared::SHADE_NORMALS,
            Shading::Full => shared::SHADE_FULL,
            Shading::Traced => shared::SHADE_TRACED,
            _ => shared::SHADE_LOCAL,
        };
        let (solid, hides_some) = (!hazy || coloring.solid.is_some(), coloring.sources(traced).hides_some);
        let skipping = has_grid && !is_slice && solid && hides_some;
        let filled = !(hides_some || translucent || hazy || is_slice || smooth || borders);
        let is_close = has_voxels && linear && layout.frame.pixel_width.x < RELIEF_PIXEL;
        let relief = (smooth || is_close) && shading != shared::SHADE_NONE && solid && !filled;
        let underlay = view.image.as_ref().filter(|_| !faces(&facts.geometry, view).is_empty());
        let (look, on_cuts) = (underlay.map(|underlay| underlay.look), underlay.is_some() && !is_slice);
        let contoured = look.is_some_and(|look| look.labels == LabelStyle::Outline);
        let mut variant = Variant {
            stepping: match tuning.stepping {
                Stepping::Adaptive if !linear => shared::STEP_CELLS,
                Stepping::Adaptive | Stepping::Scaled => shared::STEP_SCALED,
                Stepping::Fixed => shared::STEP_FIXED,
            },
            shading,
            showing: match tuning.showing {
                Showing::Color => shared::SHOW_COLOR,
                Showing::Level => shared::SHOW_LEVEL,
                Showing::Steps => shared::SHOW_STEPS,
            },
            page_bits: facts.page_bits,
            paged: facts.is_paged(),
            linear,
            smooth,
            strided: (smooth || relief || borders) && layout.frame.stride.max_element() > 1,
            relief,
            borders,
            glassy,
            grouped: facts.is_grouped && (smooth || relief || borders),
            on_cuts,
            skipping,
            masked: skipping
                && linear
                && !smooth
                && !facts.is_paged()
                && f64::from(layout.frame.footprint) <= 1.0,
            filled,
            skipping_haze: has_grid && hazy && coloring.sources(Matter::All).hides_some,
            solid,
            translucent,
            hazy,
            aligned_voxels: facts.aligned_voxels && layout.widest_footprint < FADE_START && !coarsening,
            coarsening,
            cutting: !view.clip.planes.is_empty(),
            accumulating: view.samples > 1,
            outlined,
            noting: outlined || sparing,
            sparing,
            counting: tuning.counting,
            ..Variant::default()
        };
        let imaged = Variant {
            imaged: true,
            colored_image: underlay.is_some_and(|underlay| underlay.image.channels() == 3),
            contoured,
            grouped: variant.grouped || facts.is_grouped && contoured,
            ..variant
        };
        let cuts = on_cuts.then(|| {
            let unlit = Variant { shading: shared::SHADE_NONE, filled: false, translucent: false, ..imaged };
            (unlit, coloring.simplest(Matter::Sliced))
        });
        if underlay.is_some() && is_slice {
            variant = imaged;
        }
        let glaze = glassy.then(|| {
            let Variant {
                stepping, page_bits, paged, cutting, accumulating, noting, sparing, counting, ..
            } = variant;
            Variant {
                skipping: has_grid && coloring.sources(Matter::Glass).hides_some,
                strided: smooth && variant.strided,
                grouped: smooth && variant.grouped,
                stepping,
                page_bits,
                paged,
                linear,
                smooth,
                hazy,
                aligned_voxels: variant.aligned_voxels,
                cutting,
                accumulating,
                noting,
                sparing,
                counting,
                showing: variant.showing,
                ..Variant::default()
            }
        });

        let per_pixel = f64::from(view.samples).sqrt();
        let haze_opacity =
            f64::from(coloring.faint.map_or(0.0, |[_, most]| most)) * layout.widest_footprint * per_pixel;
        let frame = &mut layout.frame;
        frame.source_count = if facts.is_paged() { 0 } else { facts.source_count as u32 };
        frame.segment_count = if facts.has_labels { facts.source_count as u32 } else { 0 };
        let window = underlay.and_then(|underlay| underlay.look.window.or(underlay.image.known_window()));
        let [black, white] = window.unwrap_or([0.0, 1.0]);
        frame.window = DVec2::new(black, (1.0 / (white - black)).clamp(-1e37, 1e37)).as_vec2();
        frame.label_opacity = look.map_or(1.0, |look| look.label_opacity());
        (frame.samples, frame.most_misses) = (view.samples, part.most_misses);
        // The bound shrinks as segments get more opaque, so that no merged cell changes a pixel by more than a few percent.
        frame.coarsening = if coarsening { (0.03 / most_alpha).min(1.5) } else { 0.0 };
        frame.least_surface = if coloring.faint.is_some() && !hazy { FAINT_ALPHA } else { 0.0 };
        frame.haze_spacing = if haze_opacity <= SMOOTH_HAZE { 2.0 } else { 1.0 };
        frame.haze_scale = per_pixel as f32 * if haze_opacity <= SMOOTH_HAZE / 6.0 { 2.5 } else { 1.25 };

        let workload = Workload {
            variant: Variant {
                aligned_voxels: false,
                masked: false,
                noting: false,
                outlined: false,
                relief: false,
                ..variant
            },
            is_slice,
            least_alpha_octave: least_alpha.log2() as i32,
        };
        let &View { light, background, samples, .. } = view;
        Ok(Self {
            layout,
            variant,
            glaze,
            cuts,
            traced,
            haze,
            allows_haze,
            light,
            background,
            samples,
            is_slice,
            workload,
        })
    }
}
