//! Turns slabs into packed bricks, reading the next slab meanwhile.

use hashbrown::{HashMap, HashSet};
use mixgraph_volume::{
    Progress, SLAB_ALIGNMENT, SampleType, SegmentId, Slab, VolumeInfo, VolumeSource, Voxels,
};
use rayon::prelude::*;

use super::{
    fractions::Fractions,
    mixtures::{MixtureList, hash},
};
use crate::{
    BRICK_EDGE, GraphError, PackedLevel, grid, limits, machine,
    pack::{self, Patch, Run},
    query::Block,
};

/// About how many bricks one thread scans at a time.
const TASK_BRICKS: u32 = 4096;

/// A whole volume, without loss.
pub(crate) struct PackedVoxels {
    pub segments: Vec<SegmentId>,
    /// Its entries are sources, or with `fractions` places in that list.
    pub level: PackedLevel,
    pub fractions: Option<MixtureList>,
}

/// Bricks whose entries are places in `labels`.
#[derive(Default)]
struct LabelPatch {
    patch: Patch,
    labels: Vec<u64>,
}

pub(super) fn scan(
    source: &mut dyn VolumeSource,
    size: [u32; 3],
    aligned: bool,
    progress: &Progress,
) -> Result<PackedVoxels, GraphError> {
    let info = source.info().clone();
    progress.begin("reading", info.geometry.voxel_count());
    let fractions = info.fractional.then(|| Fractions::new(info.geometry.voxel_count()));
    let mut scanner = Scanner {
        size,
        aligned,
        fractions,
        labels: HashSet::new(),
        voxels: 0,
        further_entries: 0,
        patches: Vec::new(),
    };
    for_each_slab(source, progress, |slab| scanner.add(&info, slab))?;
    scanner.finish(&info)
}

/// Hands each slab to `add`, which returns the voxels that it has dealt with, and reads the next one meanwhile.
pub(crate) fn for_each_slab(
    source: &mut dyn VolumeSource,
    progress: &Progress,
    mut add: impl FnMut(&Slab) -> Result<u64, GraphError> + Send,
) -> Result<(), GraphError> {
    let (mut current, mut next) = (Slab::default(), Slab::default());
    let mut more = source.read_slab(&mut current)?;
    while more {
        let (read, scanned) = rayon::join(|| source.read_slab(&mut next), || add(&current));
        progress.advance(scanned?)?;
        more = read?;
        std::mem::swap(&mut current, &mut next);
    }
    Ok(())
}

/// The id that a sample's bits stand for.
pub(crate) fn id_of(sample_type: SampleType, bits: u64) -> Result<SegmentId, GraphError> {
    let id = sample_type.id_from_bits(bits);
    if sample_type.bits_from_id(id) == bits && (i64::MIN.into()..=u64::MAX.into()).contains(&id.0) {
        return Ok(id);
    }
    Err(GraphError::Invalid("a label is no whole number that its sample type can hold".into()))
}

struct Scanner {
    size: [u32; 3],
    aligned: bool,
    fractions: Option<Fractions>,
    labels: HashSet<u64>,
    /// How many voxels have been scanned.
    voxels: u64,
    /// The entries of their bricks' tables, not counting the first of each table.
    further_entries: u64,
    patches: Vec<LabelPatch>,
}

impl Scanner {
    /// Returns the slab's number of voxels.
    fn add(&mut self, info: &VolumeInfo, slab: &Slab) -> Result<u64, GraphError> {
        let region = Region::of(slab, self.size, self.aligned)?;
        let count = grid::count(region.size);
        let patches = match (&slab.voxels, &mut self.fractions, info.sample_type.bytes()) {
            (Voxels::Bits8(samples), None, 1) if samples.len() == count => region.scan(samples),
            (Voxels::Bits16(samples), None, 2) if samples.len() == count => region.scan(samples),
            (Voxels::Bits32(samples), None, 4) if samples.len() == count => region.scan(samples),
            (Voxels::Bits64(samples), None, 8) if samples.len() == count => region.scan(samples),
            (Voxels::Fractions { starts, parts }, Some(fractions), _) if starts.len() == count + 1 => {
                region.scan(&fractions.number(starts, parts)?)
            }
            _ => return Err(GraphError::Invalid("a slab's voxels do not match its size and type".into())),
        };
        if self.fractions.is_none() {
            for patch in &patches {
                self.labels.extend(&patch.labels);
                limits::check(self.labels.len() as u64, limits::MAX_SEGMENTS, "segments")?;
                self.further_entries +=
                    (patch.patch.run.entries.len() - patch.patch.run.lengths.len()) as u64;
            }
            // These become parts at level 2, so that noise can be refused before all of it is in memory.
            self.voxels += count as u64;
            limits::check(self.further_entries, limits::max_parts(self.voxels), limits::PARTS)?;
        }
        self.patches.extend(patches);
        Ok(count as u64)
    }

    fn finish(self, info: &VolumeInfo) -> Result<PackedVoxels, GraphError> {
        let (segments, fractions, patches) = match self.fractions {
            Some(fractions) => {
                let (segments, list, places) = fractions.finish()?;
                (segments, Some(list), renumber(self.patches, |number| places[number as usize]))
            }
            None => {
                let ids = self.labels.into_iter().map(|bits| id_of(info.sample_type, bits));
                let mut segments: Vec<_> = ids.collect::<Result<_, _>>()?;
                segments.par_sort_unstable();
                let patches = renumber(self.patches, |bits| {
                    segments.partition_point(|&id| id < info.sample_type.id_from_bits(bits)) as u32
                });
                (segments, None, patches)
            }
        };
        Ok(PackedVoxels {
            segments,
            level: pack::pack_patches(self.size, &patches, self.aligned)?,
            fractions,
        })
    }
}

fn renumber(patches: Vec<LabelPatch>, entry_of: impl Fn(u64) -> u32 + Sync) -> Vec<Patch> {
    let renumber = |LabelPatch { mut patch, labels }| {
        let entries: Vec<u32> = labels.into_iter().map(&entry_of).collect();
        patch.run.entries.iter_mut().for_each(|entry| *entry = entries[*entry as usize]);
        patch
    };
    patches.into_par_iter().map(renumber).collect()
}

/// A slab's place in the volume.
pub(crate) struct Region {
    /// Its first brick.
    origin: [u32; 3],
    /// Its voxels.
    size: [u32; 3],
    /// The volume's bricks.
    brick_grid: [u32; 3],
    aligned: bool,
}

impl Region {
    pub fn of(slab: &Slab, volume: [u32; 3], aligned: bool) -> Result<Self, GraphError> {
        for ((start, length), edge) in slab.start.into_iter().zip(slab.size).zip(volume.map(u64::from)) {
            let end = start.saturating_add(length as u64);
            let on_grid = start % SLAB_ALIGNMENT == 0 && (end % SLAB_ALIGNMENT == 0 || end == edge);
            if length == 0 || end > edge || !on_grid {
                return Err(GraphError::Invalid("a slab is empty, unaligned or outside the volume".into()));
            }
        }
        let origin = slab.start.map(|start| start as u32 / BRICK_EDGE);
        Ok(Self {
            origin,
            size: slab.size.map(|edge| edge as u32),
            brick_grid: grid::blocks(volume, BRICK_EDGE),
            aligned,
        })
    }

    fn scan<T: Copy + Eq + Sync + Into<u64>>(&self, samples: &[T]) -> Vec<LabelPatch> {
        let [width, height, depth] = grid::blocks(self.size, BRICK_EDGE);
        let (rows, task_rows) = (height * depth, TASK_BRICKS.div_ceil(width));
        let scan_task = |task: u32| {
            let (mut patch, mut numbers) = (Patch::default(), LabelNumbers::default());
            for row in task * task_rows..rows.min((task + 1) * task_rows) {
                let (y, z) = (row % height, row / height);
                machine::accelerated(
                    #[inline(always)]
                    || self.scan_row(samples, 0..self.size[0] as usize, y, z, &mut patch.run, &mut numbers),
                );
                patch.end_row(grid::index(self.brick_grid, grid::within(self.origin, 1, [0, y, z])));
            }
            LabelPatch { patch, labels: numbers.labels }
        };
        (0..rows.div_ceil(task_rows)).into_par_iter().map(scan_task).collect()
    }

    /// The bricks of a box within the slab, and the labels that their entries are places in.
    pub fn scan_box<T: Copy + Eq + Into<u64>>(&self, samples: &[T], voxels: &Block) -> (Run, Vec<u64>) {
        let (mut run, mut numbers) = (Run::default(), LabelNumbers::default());
        let (xs, rows) = (
            voxels.start[0] as usize..voxels.end[0] as usize,
            voxels.coarser(BRICK_EDGE.ilog2()).row_starts(),
        );
        for [_, y, z] in (0..rows.count()).map(|row| rows.cell(row)) {
            machine::accelerated(
                #[inline(always)]
                || self.scan_row(samples, xs.clone(), y as u32, z as u32, &mut run, &mut numbers),
            );
        }
        run.shrink_to_fit();
        (run, numbers.labels)
    }

    /// Appends the bricks of one row. Cells beyond the volume repeat the nearest voxel.
    #[inline(always)]
    fn scan_row<T: Copy + Eq + Into<u64>>(
        &self,
        samples: &[T],
        xs: std::ops::Range<usize>,
        y: u32,
        z: u32,
        run: &mut Run,
        numbers: &mut LabelNumbers,
    ) {
        let [_, height, depth] = self.size;
        let lines: [&[T]; 16] = std::array::from_fn(|line| {
            let start =
                [0, (4 * y + line as u32 % 4).min(height - 1), (4 * z + line as u32 / 4).min(depth - 1)];
            &samples[grid::index(self.size, start)..][xs.clone()]
        });
        run.push_row(&lines, self.aligned, |label| numbers.number(label.into()));
    }
}

/// Numbers labels in order of appearance.
struct LabelNumbers {
    labels: Vec<u64>,
    numbers: HashMap<u64, u32>,
    /// A label and its number, by the label's hash.
    recent: [Option<(u64, u32)>; 256],
}

impl Default for LabelNumbers {
    fn default() -> Self {
        Self { labels: Vec::new(), numbers: HashMap::new(), recent: [None; _] }
    }
}

impl LabelNumbers {
    #[inline(always)]
    fn number(&mut self, label: u64) -> u32 {
        let slot = hash(0, label) as u8;
        match self.recent[usize::from(slot)] {
            Some((recent, number)) if recent == label => number,
            _ => self.look_up(label, slot),
        }
    }

    #[cold]
    fn look_up(&mut self, label: u64, slot: u8) -> u32 {
        let number = *self.numbers.entry(label).or_insert_with(|| {
            self.labels.push(label);
            self.labels.len() as u32 - 1
        });
        self.recent[usize::from(slot)] = Some((label, number));
        number
    }
}
