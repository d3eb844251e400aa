//! The segments' colours, and the parts into which a frame divides them.

use std::sync::Arc;

use half::f16;
use mixgraph_graph::NodeId;
use mixgraph_scene::Color;
use mixgraph_shaders::shared::{ENTRY_HIGHLIGHTED, ENTRY_VISIBLE, FAINT_ALPHA, PALETTE_SCALE};

use crate::{Result, error::require};

/// The alpha of glass in a slice.
const GLASS_IN_SLICES: f32 = 0.1;

/// A value as the device stores it; `entry.glsl` is the other side.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Entry([u32; 2]);

impl Entry {
    /// Packs four values from 0 to 63, of which the last is the weight or opacity.
    pub(crate) fn new(value: [f32; 4]) -> Self {
        let [x, y, z, w] = value.map(|part| u32::from(f16::from_f32(part.abs() * PALETTE_SCALE).to_bits()));
        Self([x | y << 16, z | w << 16 | if w > 0 { ENTRY_VISIBLE } else { 0 }])
    }

    /// What stands for a source in a page of voxels, whatever its colour; see `segments.glsl`.
    pub(crate) fn naming(source: u32) -> Self {
        Self([source + 1, 0])
    }

    pub(crate) fn value(self) -> [f32; 4] {
        let [low, high] = self.0;
        [low, low >> 16, high, high >> 16]
            .map(|bits| f16::from_bits(bits as u16 & 0x7fff).to_f32() / PALETTE_SCALE)
    }

    pub(crate) fn flags(self) -> u32 {
        self.0[1] & (ENTRY_VISIBLE | ENTRY_HIGHLIGHTED)
    }

    pub(crate) fn with_flags(self, flags: u32) -> Self {
        Self([self.0[0], self.0[1] | flags])
    }

    fn is_visible(self) -> bool {
        self.0[1] & ENTRY_VISIBLE != 0
    }
}

/// Which segments a palette shows. Mixing is linear, so the palettes of solid and faint matter add up to that of all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Matter {
    /// All but glass.
    All,
    /// Those above [`FAINT_ALPHA`], and the highlighted ones, whose outline needs every pixel's ray.
    Solid,
    Faint,
    /// Glass alone, as if it were opaque.
    Glass,
    /// Every visible one, as slices show them: opaque, unless it is glass.
    Sliced,
}

/// A value for each source.
#[derive(Clone)]
pub(crate) struct Sources {
    pub(crate) entries: Arc<[Entry]>,
    /// The bits of each entry's alpha.
    pub(crate) alphas: Arc<[u16]>,
    pub(crate) visibility: Arc<[bool]>,
    pub(crate) hides_some: bool,
}

impl Sources {
    pub(crate) fn new(entries: impl Iterator<Item = Entry>) -> Self {
        let entries: Arc<[Entry]> = entries.collect();
        let visibility: Arc<[bool]> = entries.iter().map(|entry| entry.is_visible()).collect();
        let alphas = entries.iter().map(|entry| (entry.0[1] >> 16) as u16).collect();
        Self { entries, alphas, hides_some: visibility.contains(&false), visibility }
    }
}

/// The least and the most alpha of some visible segments.
pub(crate) type Alphas = Option<[f32; 2]>;

pub(crate) struct Coloring {
    colors: Vec<Color>,
    is_highlighted: Vec<bool>,
    pub(crate) highlights_some: bool,
    pub(crate) has_glass: bool,
    pub(crate) solid: Alphas,
    pub(crate) faint: Alphas,
    /// By [`Matter`], as far as they have been asked for.
    sources: [Option<Sources>; 5],
}

impl Coloring {
    pub(crate) fn new(count: usize, colors: &[Color], highlighted: &[NodeId]) -> Result<Self> {
        require(colors.len() == count, || {
            format!("{} colours were given for {count} segments", colors.len())
        })?;
        require(colors.iter().all(|color| (0.0..=1.0).contains(&color.alpha)), || {
            "a segment's alpha lies outside 0 to 1".into()
        })?;
        require(highlighted.iter().all(|node| (node.0 as usize) < count), || {
            "only sources can be highlighted".into()
        })?;
        let mut is_highlighted = vec![false; count];
        highlighted.iter().for_each(|node| is_highlighted[node.0 as usize] = true);
        // Within the shell, a highlighted segment of glass would have nothing to draw its line around.
        let mut colors = colors.to_vec();
        for node in highlighted {
            let color = &mut colors[node.0 as usize];
            color.alpha = if color.is_glass() { FAINT_ALPHA } else { color.alpha };
        }
        let alphas = |faint: bool| {
            let segments = colors.iter().zip(&is_highlighted);
            let kept = segments.filter(|&(color, &marked)| {
                color.alpha > 0.0 && !color.is_glass() && is_faint(color, marked) == faint
            });
            kept.map(|(color, _)| [color.alpha; 2]).reduce(widened)
        };
        Ok(Self {
            solid: alphas(false),
            faint: alphas(true),
            has_glass: colors.iter().any(|color| color.is_glass()),
            colors,
            is_highlighted,
            highlights_some: !highlighted.is_empty(),
            sources: Default::default(),
        })
    }

    /// Of all visible segments but glass.
    pub(crate) fn alphas(&self) -> Alphas {
        self.solid.into_iter().chain(self.faint).reduce(widened)
    }

    /// [`Matter::All`] where that is the same, so that no second palette is needed.
    pub(crate) fn simplest(&self, matter: Matter) -> Matter {
        let differs = match matter {
            Matter::All => false,
            Matter::Solid | Matter::Faint => self.solid.is_some() && self.faint.is_some(),
            Matter::Glass => true,
            Matter::Sliced => self.has_glass || self.alphas().is_some_and(|[least, _]| least < 1.0),
        };
        if differs { matter } else { Matter::All }
    }

    pub(crate) fn sources(&mut self, matter: Matter) -> &Sources {
        let entry = |(color, &is_highlighted): (&Color, &bool)| {
            let alpha = match matter {
                _ if color.alpha == 0.0 => 0.0,
                Matter::Sliced if color.is_glass() => GLASS_IN_SLICES,
                Matter::Sliced => 1.0,
                Matter::Glass => color.is_glass().into(),
                _ if color.is_glass() => 0.0,
                Matter::Solid if is_faint(color, is_highlighted) => 0.0,
                Matter::Faint if !is_faint(color, is_highlighted) => 0.0,
                _ => color.alpha,
            };
            let entry = if alpha > 0.0 {
                Entry::new(color.with_alpha(alpha).premultiplied())
            } else {
                Entry::default()
            };
            entry.with_flags(if is_highlighted { ENTRY_HIGHLIGHTED } else { 0 })
        };
        self.sources[matter as usize]
            .get_or_insert_with(|| Sources::new(self.colors.iter().zip(&self.is_highlighted).map(entry)))
    }
}

fn is_faint(color: &Color, is_highlighted: bool) -> bool {
    color.alpha <= FAINT_ALPHA && !is_highlighted
}

fn widened(first: [f32; 2], second: [f32; 2]) -> [f32; 2] {
    [first[0].min(second[0]), first[1].max(second[1])]
}
