//! Our frames against VTK's for time, and all of them against the reference ray caster.

use std::{fs::File, io::BufWriter, path::PathBuf};

use anyhow::{Context, Result, ensure};
use mixgraph_reference::Difference;
use mixgraph_render::Picture;

use super::{
    Subject,
    python::Python,
    vtk::{MAPPERS, Vtk},
};
use crate::{
    data,
    report::{Report, rounded},
    samples::Samples,
    studio::{Look, Studio},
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

/// How many times as fast as the faster VTK mapper a frame must be.
fn least_speed_up(look: Look) -> f64 {
    match look {
        Look::Opaque => 1.0,
        Look::Sparse => 12.0,
        Look::Translucent => 2.0,
    }
}

pub(super) fn compare(
    subject: &Subject,
    studio: &mut Studio<'_>,
    looks: &[Look],
    python: Option<&Python>,
    options: &Options,
) -> Result<Report> {
    let size = studio.size;
    let divides = |stride| size.iter().all(|edge| edge.is_multiple_of(stride));
    let stride = options.stride.unwrap_or(if divides(5) { 5 } else { 1 });
    ensure!(
        stride % 2 == 1 && divides(stride),
        "--stride must be odd, and divide {} and {}",
        size[0],
        size[1]
    );
    let labels = data::source_indices(&subject.npy, &subject.graph)?;
    let vtk = python.map(|python| Vtk::new(python, &labels)).transpose()?;
    let peer = python.map_or(String::new(), |python| format!(", and VTK {}", python.vtk_version));
    let mut report = Report::new(format!("Frames of {}: {}{peer}", subject.name, studio.description()));
    let compared = if stride == 1 { "every pixel".into() } else { format!("1 pixel in {}", stride * stride) };
    report.note("Compared with the reference at level 0, in every pose", compared);

    for &look in looks {
        studio.set_look(look)?;
        let views = studio.views();
        eprintln!("{look}: the reference ray caster");
        let coarse = size.map(|edge| edge / stride);
        let expected: Vec<_> = views.iter().map(|view| studio.reference(&labels, view, coarse, 1)).collect();
        let worst_psnr = |pictures: &[Picture]| {
            let psnr = |(picture, expected): (&Picture, &Vec<u8>)| {
                Difference::between(&centres(&picture.rgba, size[0], stride), expected).psnr
            };
            pictures.iter().zip(&expected).map(psnr).fold(f64::INFINITY, f64::min)
        };

        eprintln!("{look}: mixgraph");
        studio.draw(&views[0])?;
        let mut pictures = studio.orbit(|_| ())?;
        let ours = Samples::new(pictures.iter().map(|picture| picture.stats.frame_ms / 1e3));
        options.save(look, "mixgraph", &pictures)?;
        report.note(format!("{look}: mixgraph"), with_fetches(&ours, studio)?);
        let psnr = worst_psnr(&pictures);
        report.check(
            format!("{look}: our worst pose against the reference"),
            format!("{psnr:.1} dB"),
            format!("≥ {LEAST_PSNR} dB"),
            psnr >= LEAST_PSNR,
        );

        let Some(vtk) = &vtk else { continue };
        let mut fastest = f64::INFINITY;
        for mapper in MAPPERS {
            eprintln!("{look}: {mapper}");
            let (time, drawn) = vtk.orbit(mapper, studio, &look.colors(&subject.graph))?;
            pictures.iter_mut().zip(drawn).for_each(|(picture, rgba)| picture.rgba = rgba);
            options.save(look, mapper, &pictures)?;
            report.note(format!("{look}: {mapper}"), format!("{time}, {:.1} dB", worst_psnr(&pictures)));
            fastest = fastest.min(time.median());
        }
        let (speed_up, least) = (fastest / ours.median(), least_speed_up(look));
        report.check(
            format!("{look}: speed-up over the faster mapper"),
            format!("{}×", rounded(speed_up)),
            format!("≥ {least}×"),
            speed_up >= least,
        );
    }
    Ok(report)
}

/// An orbit's time, with its fetches per ray from an orbit of their own.
pub(super) fn with_fetches(time: &Samples, studio: &mut Studio<'_>) -> Result<String> {
    Ok(format!("{time}, {} fetches per ray", rounded(studio.fetches_per_ray(|_| ())?)))
}

impl Options {
    fn save(&self, look: Look, painter: &str, pictures: &[Picture]) -> Result<()> {
        let Some(folder) = &self.pictures else { return Ok(()) };
        for (pose, picture) in pictures.iter().enumerate() {
            let path = folder.join(format!("{}-{pose}-{painter}.png", format!("{look:?}").to_lowercase()));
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
