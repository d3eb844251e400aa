//! Finds and opens the volumes that are measured.

use std::{
    env,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use mixgraph_formats::ReadOptions;
use mixgraph_graph::{BuildOptions, MixtureGraph, PagedGraph};
use mixgraph_image::{Image, ImageSource, LabelFile};
use mixgraph_volume::{Geometry, Progress, Slab, VolumeSource, Voxels};

use crate::stand_in::{Recipe, StandIn};

/// The name of the volume that needs no data.
const SYNTHETIC: &str = "synthetic:dense";

/// The folder of test data: `MIXGRAPH_TEST_DATA`, or `../shared/data`.
pub fn folder() -> PathBuf {
    env::var_os("MIXGRAPH_TEST_DATA").map_or_else(|| "../shared/data".into(), PathBuf::from)
}

/// The volume for which most targets are set.
pub fn pinky40() -> PathBuf {
    folder().join("real/pinky40/pinky40.nrrd")
}

/// pinky40 where it is at hand, and otherwise a synthetic volume of its size.
pub fn default_volume() -> PathBuf {
    Some(pinky40()).filter(|path| path.exists()).unwrap_or_else(|| SYNTHETIC.into())
}

/// A small volume with very many segments. Its labels are the dataset `stack`.
pub fn fib25_supervoxels() -> PathBuf {
    folder().join("real/fib25-supervoxels/groundtruth.h5")
}

/// What a report calls a volume.
pub fn name(path: &Path) -> String {
    if path == SYNTHETIC {
        return format!("{SYNTHETIC} (no real tissue; the targets were set for pinky40)");
    }
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn open(path: &Path) -> Result<Box<dyn VolumeSource>> {
    if path == SYNTHETIC {
        return Ok(Box::new(StandIn::new(&Recipe::DENSE)));
    }
    mixgraph_formats::open(path, &ReadOptions::default()).with_context(|| path.display().to_string())
}

/// An image of one voxel, which fills the labels' box.
pub fn blank_image(folder: &Path, labels: &Geometry, channels: usize) -> Result<Image> {
    let path = folder.join(format!("{channels}.nrrd"));
    let header = format!(
        "NRRD0004\ntype: uint8\ndimension: 4\nsizes: {channels} 1 1 1\nkinds: vector domain domain domain\nencoding: raw\n\n"
    );
    std::fs::write(&path, [header.as_bytes(), &vec![0; channels]].concat())?;
    let mut source = ImageSource::new(path);
    source.fits_labels = true;
    Ok(Image::open(&source, labels, &LabelFile::default())?)
}

pub fn is_graph(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "mxg")
}

/// Opens a `.mxg` file, or builds the graph of any other volume.
pub fn graph(path: &Path, options: &BuildOptions) -> Result<MixtureGraph> {
    let graph = if is_graph(path) {
        MixtureGraph::open(path)
    } else {
        MixtureGraph::build(open(path)?.as_mut(), options, &Progress::default())
    };
    graph.with_context(|| path.display().to_string())
}

/// The paged form of a graph, with its file in memory.
pub fn paged(graph: &MixtureGraph) -> Result<PagedGraph> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("paged.mxg");
    PagedGraph::build(&mut graph.voxels(), &path, &Default::default(), &Progress::default())?;
    Ok(PagedGraph::from_bytes(std::fs::read(path)?)?)
}

/// Every voxel of a volume with x fastest, as the index of its id among `graph`'s segments. They are read from the
/// file again, unless that is a `.mxg`.
pub fn source_indices(path: &Path, graph: &MixtureGraph) -> Result<Vec<u32>> {
    let mut source: Box<dyn VolumeSource + '_> =
        if is_graph(path) { Box::new(graph.voxels()) } else { open(path)? };
    let ([width, height, _], sample_type) = (graph.geometry().size, source.info().sample_type);
    let mut indices = vec![0; graph.geometry().voxel_count() as usize];
    let (mut slab, mut last) = (Slab::default(), None);
    while source.read_slab(&mut slab)? {
        let bits = |voxel: usize| match &slab.voxels {
            Voxels::Bits8(samples) => Ok(samples[voxel].into()),
            Voxels::Bits16(samples) => Ok(samples[voxel].into()),
            Voxels::Bits32(samples) => Ok(samples[voxel].into()),
            Voxels::Bits64(samples) => Ok(samples[voxel]),
            Voxels::Fractions { .. } => anyhow::bail!("a fractional volume has no plain labels"),
        };
        for row in 0..slab.size[1] * slab.size[2] {
            let (y, z) =
                (slab.start[1] + (row % slab.size[1]) as u64, slab.start[2] + (row / slab.size[1]) as u64);
            let first = ((z * height + y) * width + slab.start[0]) as usize;
            for (x, index) in indices[first..][..slab.size[0]].iter_mut().enumerate() {
                let bits: u64 = bits(row * slab.size[0] + x)?;
                *index = match last {
                    Some((last_bits, index)) if last_bits == bits => index,
                    _ => {
                        graph
                            .source_of(sample_type.id_from_bits(bits))
                            .context("the graph lacks a segment")?
                            .0
                    }
                };
                last = Some((bits, *index));
            }
        }
    }
    Ok(indices)
}

/// Writes a volume as an uncompressed `.npy` file, and waits until the disk has it.
pub fn write_npy(source: &mut dyn VolumeSource, path: &Path) -> Result<()> {
    mixgraph_formats::export(source, path, &Progress::default())
        .with_context(|| path.display().to_string())?;
    // Windows syncs only a file that is open for writing.
    Ok(std::fs::File::options().write(true).open(path)?.sync_all()?)
}
