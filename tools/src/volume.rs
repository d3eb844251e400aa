//! A volume that another program holds: the commands, with their results in memory.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use mixgraph_graph::{GraphError, VoxelBox};
use mixgraph_render::Picture;
use mixgraph_volume::{SegmentId, Slab, VolumeInfo, Voxels};
use rayon::prelude::*;

use crate::{
    Columns, DeviceFlags, Origin,
    commands::{build::Saving, query::Counting, segments::Listing},
    console,
    drawing::{self, Stage},
    input::Input,
    scene_flags::SceneFlags,
    trace::Trace,
    words,
};

/// Opening reads only a header. The graph is built when a call first needs it, and is then kept. All `options` are the words of
/// the command with the same name, and all triples are x, y, z.
pub struct Volume {
    pub(crate) input: Input,
    info: VolumeInfo,
}

#[derive(clap::Args)]
struct Drawing {
    #[command(flatten)]
    device: DeviceFlags,
    #[command(flatten)]
    scene: SceneFlags,
}

/// Zeros, unless the system has no room for them.
fn zeros(counts: [u64; 3], width: usize) -> Result<Vec<u8>, GraphError> {
    let bytes = counts.into_iter().fold(width as u64, u64::saturating_mul);
    mixgraph_graph::check_memory(bytes)?;
    bytemuck::allocation::try_zeroed_vec(bytes as usize).map_err(|()| GraphError::OutOfMemory { bytes })
}

impl Volume {
    /// `options` are those of reading and of memory.
    pub fn open(origin: Origin, options: &[String]) -> Result<Self> {
        let input = Input::held(origin, options)?;
        Ok(Self { info: input.look()?, input })
    }

    /// Its name in messages.
    pub fn name(&self) -> String {
        self.input.name()
    }

    /// Its size, place and sample type.
    pub fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn check(&self, voxels: VoxelBox) -> Result<()> {
        let size = self.info.geometry.size;
        ensure!(
            voxels.clip(size) == Some(voxels),
            "the box {voxels} reaches outside the volume, {}",
            VoxelBox::whole(size)
        );
        Ok(())
    }

    /// The samples of a box with x fastest, from its first voxel on in these `steps`.
    pub fn read(&self, voxels: VoxelBox, steps: [u64; 3]) -> Result<Vec<u8>> {
        self.check(voxels)?;
        ensure!(!self.info.fractional, "a fractional volume has no single label for each voxel");
        ensure!(!steps.contains(&0), "a step cannot be zero");
        let counts =
            [0, 1, 2].map(|axis| ((voxels.end()[axis] - voxels.start()[axis]) as u64).div_ceil(steps[axis]));
        let width = self.info.sample_type.bytes();
        let mut samples = zeros(counts, width).context("the box is too large to hold")?;
        self.input.with_box(voxels, |source, progress| {
            progress.begin("reading", source.info().geometry.voxel_count());
            let mut slab = Slab::default();
            while source.read_slab(&mut slab).with_context(|| self.name())? {
                copy_every(
                    &slab,
                    steps.map(|step| step as usize),
                    width,
                    counts.map(|count| count as usize),
                    &mut samples,
                );
                progress.advance(slab.size.iter().product::<usize>() as u64)?;
            }
            Ok(())
        })?;
        Ok(samples)
    }

    /// Counts in a box, or as `options` say. Of a large volume that has no graph yet, only a small box is read.
    pub fn query(&self, voxels: Option<VoxelBox>, options: &[String]) -> Result<Columns> {
        let is_small = |voxels: &VoxelBox| {
            let size = [0, 1, 2].map(|axis| (voxels.end()[axis] - voxels.start()[axis]) as u64);
            let mut info = self.info.clone();
            info.geometry.size = size;
            self.input.gives_boxes() && self.input.needs_pages(&self.info) && !self.input.needs_pages(&info)
        };
        voxels.map_or(Ok(()), |voxels| self.check(voxels))?;
        let cut = voxels.filter(is_small).map(|voxels| self.input.cut(voxels));
        let in_whole = voxels.filter(|_| cut.is_none()).map(|voxels| format!("--box={voxels}"));
        let counting: Counting = words::parse(options.iter().chain(&in_whole))?;
        let mut columns = Columns::new();
        counting.run(cut.as_ref().unwrap_or(&self.input), Some(&mut columns)).map(|()| columns)
    }

    /// Every segment's measures.
    pub fn segments(&self, options: &[String]) -> Result<Columns> {
        let mut columns = Columns::new();
        words::parse::<Listing>(options)?.run(&self.input, Some(&mut columns)).map(|()| columns)
    }

    /// The smallest box that holds these segments, and a byte for each of its voxels that is 1 in them, with x fastest.
    pub fn mask(&self, ids: &[SegmentId]) -> Result<(VoxelBox, Vec<u8>)> {
        ensure!(!self.info.fractional, "a fractional volume has no single label for each voxel");
        let graph = self.input.graph(None)?;
        let source = |&id: &SegmentId| {
            graph.source_of(id).ok_or_else(|| anyhow!("{} has no segment {id}", self.name()))
        };
        let sources = ids.iter().map(source).collect::<Result<Vec<_>>>()?;
        ensure!(!sources.is_empty(), "a mask needs at least one id");
        let masked = console::with_progress(|progress| {
            progress.begin("measuring", 0);
            let measures = graph.measures(progress)?;
            let (mut is_wanted, mut start, mut end) = (vec![false; measures.len()], [i64::MAX; 3], [0; 3]);
            for source in sources {
                let bounds = measures[source.0 as usize].bounds;
                is_wanted[source.0 as usize] = true;
                start = [0, 1, 2].map(|axis| start[axis].min(bounds.start()[axis]));
                end = [0, 1, 2].map(|axis| end[axis].max(bounds.end()[axis]));
            }
            let (first, size) =
                (start.map(|at| at as u32), [0, 1, 2].map(|axis| (end[axis] - start[axis]) as u32));
            let (mut mask, stored) = (zeros(size.map(u64::from), 1)?, graph.stored());
            progress.begin("reading", size[2].into());
            let slices = mask.par_chunks_mut(size[0] as usize * size[1] as usize).enumerate();
            slices.try_for_each_init(
                || stored.rows(),
                |rows, (z, slice)| {
                    for (y, row) in (first[1]..).zip(slice.chunks_mut(size[0] as usize)) {
                        rows.read(
                            first[0]..first[0] + size[0],
                            [y, first[2] + z as u32],
                            |along, source, _| {
                                row[(along.start - first[0]) as usize..][..along.len()]
                                    .fill(is_wanted[source.0 as usize].into());
                            },
                        )?;
                    }
                    Ok::<_, GraphError>(progress.advance(1)?)
                },
            )?;
            Ok::<_, GraphError>((VoxelBox::new(start, end)?, mask))
        });
        masked.with_context(|| self.name())
    }

    /// One picture, with its legend and marks.
    pub fn render(&self, options: &[String]) -> Result<Picture> {
        let Drawing { device, scene: flags } = words::parse(options)?;
        if let Some(flag) = flags.motion_flag() {
            return Err(anyhow!("{flag} makes a video, which needs the command `mixgraph render`"));
        }
        let (scene, trace) = (flags.scene()?, &mut Trace::new());
        let (sources, device) = (scene.read_tables()?, drawing::open_device(&device.options())?);
        let mut stage = Stage::new(&self.input, &scene, sources, &device, trace)?;
        stage.renderer.set_colors(&stage.prepared.colors)?;
        let view = stage.prepared.view.clone();
        let mut picture = stage.draw(&scene, &view, "frame", trace)?;
        stage
            .prepared
            .figure
            .finish(&mut picture.rgba, scene.size, &view.camera)
            .iter()
            .for_each(console::warn);
        drawing::warn_if_coarser(&picture, "the picture");
        Ok(picture)
    }

    /// Refuses the options that the viewer would.
    pub fn check_view(&self, options: &[String]) -> Result<()> {
        let scene = words::parse::<Drawing>(options)?.scene.scene()?;
        scene.validate_for(&self.info.geometry)?;
        Ok(scene.read_tables().map(drop)?)
    }

    /// Writes its `.mxg` file.
    pub fn build(&self, output: &Path) -> Result<()> {
        Saving::to(output).run(&self.input)
    }
}

/// Copies the voxels of `slab` that lie on the grid of `steps` into `samples`, which has so many `counts` of them.
fn copy_every(slab: &Slab, steps: [usize; 3], width: usize, counts: [usize; 3], samples: &mut [u8]) {
    let bytes: &[u8] = match &slab.voxels {
        Voxels::Bits8(all) => all,
        Voxels::Bits16(all) => bytemuck::cast_slice(all),
        Voxels::Bits32(all) => bytemuck::cast_slice(all),
        Voxels::Bits64(all) => bytemuck::cast_slice(all),
        Voxels::Fractions { .. } => unreachable!("fractional volumes have been refused"),
    };
    let start = slab.start.map(|at| at as usize);
    let along = |axis: usize| {
        start[axis].div_ceil(steps[axis])..(start[axis] + slab.size[axis]).div_ceil(steps[axis])
    };
    let inside = |axis: usize, index: usize| index * steps[axis] - start[axis];
    for (z, y) in along(2).flat_map(|z| along(1).map(move |y| (z, y))) {
        let from = &bytes[(inside(2, z) * slab.size[1] + inside(1, y)) * slab.size[0] * width..];
        let to = &mut samples[((z * counts[1] + y) * counts[0] + along(0).start) * width..]
            [..along(0).len() * width];
        if steps[0] == 1 {
            to.copy_from_slice(&from[..to.len()]);
            continue;
        }
        for (x, sample) in along(0).zip(to.chunks_exact_mut(width)) {
            sample.copy_from_slice(&from[inside(0, x) * width..][..width]);
        }
    }
}
