//! Our frames against VTK's for time, and all of them against the reference ray caster.

use std::{fs::File, io::BufWriter, path::PathBuf};

use anyhow::{Context, Result, ensure};
use mixgraph_reference::Difference;
use mixgraph_render::{Fetch, Picture};
use mixgraph_scene::{Shading, View};

use super::{
    Subject,
    python::Python,
    vtk::{MAPPERS, Vtk},
};
use crate::{
    data,
    report::{Report, rounded},
    samples::Samples,
    studio::{Look, Setting, Studio, default_look},
};

const LEAST_PSNR: f64 = 35.0;

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    /// Save every timed frame, ours and VTK's, in this folder
    #[arg(long, value_name = "FOLDER")]
    pub pictures: Option<PathBuf>,
    /// Compare every Nth pixel of every Nth row with the reference, whose time falls with N². N is odd and divides
    /// both edges [default: 5 if it does, or else 1]
    #[arg(long, value_name = "N")]
    stride: Option<u32>,
}

/// A set of timed frames.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Series {
    /// The default shading and filter against VTK with its shading on: the main volume from outside.
    Default,
    /// The same from inside its tissue.
    Inside,
    /// The same on fib25-supervoxels, from outside.
    Dense,
    /// Both unlit, and ours with the nearest filter.
    Unlit,
}

impl Series {
    /// How many times as fast as the faster VTK mapper a frame must be, if the series has such frames.
    fn least_speed_up(self, look: Look) -> Option<f64> {
        match (self, look) {
            (Self::Inside, Look::Opaque) | (Self::Unlit, Look::Ghost) => None,
            (_, Look::Opaque) | (Self::Inside | Self::Dense, _) => Some(1.0),
            (Self::Default, Look::Sparse) => Some(8.0),
            (Self::Default, _) => Some(6.0),
            (Self::Unlit, Look::Sparse) => Some(12.0),
            (Self::Unlit, _) => Some(2.0),
        }
    }

    fn adjust(self, view: &mut View) {
        if self != Self::Unlit {
            default_look(view);
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Default | Self::Dense => "default look",
            Self::Inside => "default look, from inside",
            Self::Unlit => "unlit, nearest",
        }
    }
}

/// One volume, ready for us, the reference and VTK to draw.
pub(super) struct Contest<'a> {
    subject: &'a Subject,
    options: &'a Options,
    studio: Studio<'a>,
    /// The same with the other fetch, if the device has both.
    other_fetch: Option<Studio<'a>>,
    labels: Vec<u32>,
    vtk: Option<Vtk<'a>>,
    stride: u32,
}

impl<'a> Contest<'a> {
    pub(super) fn new(
        subject: &'a Subject,
        setting: &Setting,
        python: Option<&'a Python>,
        options: &'a Options,
    ) -> Result<Self> {
        let studio = Studio::new(&subject.graph, setting)?;
        let [width, height] = studio.size;
        let divides = |stride| width.is_multiple_of(stride) && height.is_multiple_of(stride);
        let stride = options.stride.unwrap_or(if divides(5) { 5 } else { 1 });
        ensure!(stride % 2 == 1 && divides(stride), "--stride must be odd, and divide {width} and {height}");
        let fetch = if studio.device.fetch() == Fetch::Bits64 { Fetch::Bits32 } else { Fetch::Bits64 };
        let other =
            Setting { fetch, device: Some(studio.device.adapter().index.to_string()), ..setting.clone() };
        let other_fetch =
            studio.device.adapter().has_int64.then(|| Studio::new(&subject.graph, &other)).transpose()?;
        let labels = data::source_indices(&subject.npy, &subject.graph)?;
        let vtk = python.map(|python| Vtk::new(python, &labels)).transpose()?;
        Ok(Self { subject, options, studio, other_fetch, labels, vtk, stride })
    }

    /// Times those of `looks` that the series has, and prints its table.
    pub(super) fn run(&mut self, series: Series, looks: &[Look]) -> Result<()> {
        let peer = self.vtk.as_ref().map_or(String::new(), |vtk| format!(", and VTK {}", vtk.version()));
        let (name, setting) = (&self.subject.name, self.studio.description());
        let mut report = Report::new(format!("Frames of {name}, {}: {setting}{peer}", series.name()));
        report.note(
            "Compared unlit with the reference at level 0, in every pose",
            format!("1 covered pixel in {}", self.stride.pow(2)),
        );
        for &look in looks {
            if series.least_speed_up(look).is_some() {
                eprintln!("{name}, {}: {look}", series.name());
                self.scene(series, look, &mut report)?;
            }
        }
        Ok(report.print()?)
    }

    fn scene(&mut self, series: Series, look: Look, report: &mut Report) -> Result<()> {
        for studio in [&mut self.studio].into_iter().chain(&mut self.other_fetch) {
            studio.is_inside = series == Series::Inside;
            studio.set_look(look)?;
        }
        let unlit = |view: &mut View| {
            series.adjust(view);
            view.shading = Shading::None;
        };
        let (size, stride, mut views) = (self.studio.size, self.stride, self.studio.views());
        views.iter_mut().for_each(unlit);
        let reference = |view| self.studio.reference(&self.labels, view, size.map(|edge| edge / stride), 1);
        let expected: Vec<_> = views.iter().map(reference).collect();
        let worst_psnr = |pictures: &[Picture]| {
            let psnr = |(picture, expected): (&Picture, &Vec<u8>)| {
                Difference::where_covered(&centres(&picture.rgba, size[0], stride), expected, [0, 0, 0, 255])
                    .psnr
            };
            pictures.iter().zip(&expected).map(psnr).fold(f64::INFINITY, f64::min)
        };
        let psnr = worst_psnr(&self.studio.orbit(unlit)?);
        let figure = format!("{look}: our worst pose against the reference");
        report.check(figure, format!("{psnr:.1} dB"), format!("≥ {LEAST_PSNR} dB"), psnr >= LEAST_PSNR);

        let fetches = self.studio.fetches_per_ray(|view| series.adjust(view))?;
        let mut pictures = self.studio.orbit(|view| series.adjust(view))?;
        let scene = format!(
            "{}{look:?}",
            match series {
                Series::Default => "default-",
                Series::Inside => "inside-",
                Series::Dense => "dense-",
                Series::Unlit => "",
            }
        );
        self.options.save(&scene, "mixgraph", &pictures)?;

        // Our orbits are over in seconds, so they take turns with VTK's and meet the same load.
        let mut ours = self.time_ours(series, look)?;
        let (mut fastest, mut theirs, is_shaded) = (f64::INFINITY, Vec::new(), series != Series::Unlit);
        for mapper in MAPPERS {
            let Some(vtk) = &self.vtk else { break };
            let (time, drawn) =
                vtk.orbit(mapper, &self.studio, &look.colors(&self.subject.graph), is_shaded)?;
            pictures.iter_mut().zip(drawn).for_each(|(picture, rgba)| picture.rgba = rgba);
            self.options.save(&scene, mapper, &pictures)?;
            let likeness =
                if is_shaded { "shaded".into() } else { format!("{:.1} dB", worst_psnr(&pictures)) };
            theirs.push((format!("{look}: {mapper}"), format!("{time}, {likeness}")));
            fastest = fastest.min(time.median());
            for (all, more) in ours.iter_mut().zip(self.time_ours(series, look)?) {
                all.time.add(more.time);
            }
        }
        report.note(format!("{look}: mixgraph"), format!("{}, {fetches} fetches per ray", ours[0].time));
        for Entrant { name, time, .. } in &ours[1..] {
            report.note(format!("{look}: mixgraph with {name}"), time);
        }
        theirs.into_iter().for_each(|(figure, measured)| report.note(figure, measured));
        for Entrant { name, time, least_speed_up } in ours.iter().filter(|_| self.vtk.is_some()) {
            let Some(least) = *least_speed_up else { continue };
            let which = if name.is_empty() { String::new() } else { format!(" of {name}") };
            let (figure, speed_up) =
                (format!("{look}: speed-up{which} over the faster mapper"), fastest / time.median());
            report.check(figure, format!("{}×", rounded(speed_up)), format!("≥ {least}×"), speed_up >= least);
        }
        Ok(())
    }

    /// One orbit as the series draws it, and one for each variation.
    fn time_ours(&mut self, series: Series, look: Look) -> Result<Vec<Entrant>> {
        let time = self.studio.time(|view| series.adjust(view))?;
        let mut all =
            vec![Entrant { name: String::new(), time, least_speed_up: series.least_speed_up(look) }];
        if let Some(other) = &mut self.other_fetch {
            let (name, time) =
                (format!("the {} bit fetch", other.device.fetch()), other.time(|view| series.adjust(view))?);
            all.push(Entrant { name, time, least_speed_up: None });
        }
        if (series, look) == (Series::Default, Look::Sparse) {
            let time = self.studio.time(|view| *view = View::new(view.camera))?;
            all.push(Entrant { name: "four samples".into(), time, least_speed_up: Some(4.0) });
        }
        Ok(all)
    }
}

/// One way in which we draw a scene.
struct Entrant {
    /// What sets it apart from the series.
    name: String,
    time: Samples,
    least_speed_up: Option<f64>,
}

impl Options {
    fn save(&self, scene: &str, painter: &str, pictures: &[Picture]) -> Result<()> {
        let Some(folder) = &self.pictures else { return Ok(()) };
        for (pose, picture) in pictures.iter().enumerate() {
            let path = folder.join(format!("{}-{pose}-{painter}.png", scene.to_lowercase()));
            File::create(&path)
                .and_then(|file| picture.write_png(BufWriter::new(file)))
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(())
    }
}

/// The middle pixel of each square of `stride` by `stride`. These have the rays of a picture that much smaller.
fn centres(rgba: &[u8], width: u32, stride: u32) -> Vec<u8> {
    let stride = stride as usize;
    let rows = rgba.chunks(4 * width as usize).skip(stride / 2).step_by(stride);
    rows.flat_map(|row| row.chunks(4).skip(stride / 2).step_by(stride)).flatten().copied().collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_stride_takes_the_middle_of_each_square() {
        let rgba: Vec<u8> = (0..3).flat_map(|y| (0..6).flat_map(move |x| [x, y, 0, 255])).collect();
        assert_eq!(super::centres(&rgba, 6, 3), [1, 1, 0, 255, 4, 1, 0, 255]);
        assert_eq!(super::centres(&rgba, 6, 1), rgba);
    }
}
