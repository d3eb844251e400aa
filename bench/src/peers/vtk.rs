//! Hands a studio's voxels, colours and cameras to `bench/peers/draw_with_vtk.py`.

use std::{
    fs::{self, File},
    io::{BufWriter, Write},
};

use anyhow::{Context, Result, bail, ensure};
use mixgraph_reference::{linear_from_srgb, srgb_from_linear};
use mixgraph_scene::{Color, Projection, View};
use serde_json::{Value, json};

use super::python::Python;
use crate::{samples::Samples, studio::Studio};

const RUNNER: &str = include_str!("../../peers/draw_with_vtk.py");

pub const MAPPERS: [&str; 2] = ["vtkGPUVolumeRayCastMapper", "vtkFixedPointVolumeRayCastMapper"];

/// A volume that is ready for the runner.
pub struct Vtk<'a> {
    python: &'a Python,
    folder: tempfile::TempDir,
}

impl<'a> Vtk<'a> {
    /// `labels` has x fastest, and holds indices into the colours.
    pub fn new(python: &'a Python, labels: &[u32]) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let mut file = BufWriter::new(File::create(folder.path().join("labels"))?);
        for &label in labels {
            let label = u16::try_from(label).context("VTK's tables cannot hold so many segments")?;
            file.write_all(&label.to_le_bytes())?;
        }
        file.into_inner()?.sync_all()?;
        Ok(Self { python, folder })
    }

    pub fn version(&self) -> &str {
        &self.python.vtk_version
    }

    /// The time and the RGBA picture of each pose.
    pub fn orbit(
        &self,
        mapper: &str,
        studio: &Studio<'_>,
        colors: &[Color],
        shaded: bool,
    ) -> Result<(Samples, Vec<Vec<u8>>)> {
        // VTK blends whatever numbers it is given. In linear light it draws the picture that we draw.
        let linear = |color: &Color| {
            let [red, green, blue] = color.srgb.map(linear_from_srgb);
            json!([red, green, blue, color.alpha])
        };
        let views = studio.views();
        let job = json!({
            "mapper": mapper,
            "shaded": shaded,
            "voxels": studio.graph.geometry().size,
            "pixels": studio.size,
            "colors": colors.iter().map(linear).collect::<Value>(),
            "cameras": views.iter().map(camera).collect::<Result<Value>>()?,
        });
        fs::write(self.folder.path().join("job.json"), job.to_string())?;
        let times = self.python.times(RUNNER, &[self.folder.path().as_ref()]).context(mapper.to_string())?;

        let rgb = fs::read(self.folder.path().join("pictures"))?;
        let bytes = 3 * studio.size[0] as usize * studio.size[1] as usize;
        ensure!(rgb.len() == views.len() * bytes, "{mapper} drew pictures of another size");
        let srgb: Vec<u8> = (0..=255).map(|linear| srgb_from_linear(f64::from(linear) / 255.0)).collect();
        let encode = |pixel: &[u8; 3]| {
            let [red, green, blue] = pixel.map(|channel| srgb[usize::from(channel)]);
            [red, green, blue, 255]
        };
        Ok((
            times,
            rgb.chunks(bytes).map(|rgb| rgb.as_chunks().0.iter().flat_map(encode).collect()).collect(),
        ))
    }
}

fn camera(view: &View) -> Result<Value> {
    let camera = &view.camera;
    let Projection::Perspective { fov_degrees } = camera.projection else {
        bail!("the VTK runner takes only perspective cameras");
    };
    let [eye, target, up] = [camera.eye, camera.target, camera.up].map(|vector| vector.to_array());
    Ok(json!({ "eye": eye, "target": target, "up": up, "fov_degrees": fov_degrees }))
}
