//! Turns slabs into parts. A page waits as packed bricks until its last slab has come, and is then coded and written.

use hashbrown::HashMap;
use mixgraph_volume::{Progress, SLAB_ALIGNMENT, Slab, VolumeSource, Voxels};
use rayon::prelude::*;

use super::{BuildPlan, part_name, shelf::Draft};
use crate::{
    BRICK_EDGE, GraphError,
    build::{Region, for_each_slab, id_of},
    grid, limits,
    paged::{
        COUNT_LEVEL, PageKey, codec,
        counts::Counts,
        voxel_page::{self, Piece},
    },
    query::Block,
};

/// Slabs cut a page into at most four pieces along each axis, so one bit can stand for each cube between the cuts.
const CUT_BITS: u32 = SLAB_ALIGNMENT.ilog2();

/// What has come of a page so far.
#[derive(Default)]
struct Waiting {
    pieces: Vec<Piece>,
    covered: u64,
}

/// What a slab made of a page.
enum Outcome {
    Waits(Waiting),
    Coded(Vec<u8>, Counts),
}

struct Assembler<'a> {
    plan: &'a BuildPlan,
    /// The voxels of the source.
    region: Block,
    /// The wanted parts that are not finished, with their number of missing pages, and their file once they have one.
    parts: HashMap<u64, (usize, Option<Draft>)>,
    waiting: HashMap<PageKey, Waiting>,
    /// The pages of counts that lack some octants.
    octants: HashMap<PageKey, Vec<([u32; 3], Counts)>>,
    /// How many voxels have been dealt with.
    voxels: u64,
    /// The entries of their bricks' tables, not counting the first of each table.
    further_entries: u64,
}

fn not_covered_once() -> GraphError {
    GraphError::Invalid("the source's slabs do not cover each voxel once".into())
}

impl BuildPlan {
    /// Builds `parts` from a source that holds the voxels of `region`.
    pub(super) fn assemble(
        &self,
        region: Block,
        parts: &[u64],
        source: &mut dyn VolumeSource,
        progress: &Progress,
    ) -> Result<(), GraphError> {
        let info = source.info();
        if (info.geometry.size, info.sample_type, info.fractional)
            != (region.size(), self.info.sample_type, false)
        {
            return Err(GraphError::Invalid(
                "the source's size or sample type is not the planned one".into(),
            ));
        }
        progress.begin("reading", region.count());
        let finished = region.count() - parts.iter().map(|&part| self.part_voxels(part).count()).sum::<u64>();
        progress.advance(finished)?;
        let pages = |part: u64| {
            [0, 1]
                .map(|tier| self.part_voxels(part).coarser(self.pyramid.page_bits + tier).count() as usize)
                .iter()
                .sum()
        };
        let mut assembler = Assembler {
            plan: self,
            region,
            parts: parts.iter().map(|&part| (part, (pages(part), None))).collect(),
            waiting: HashMap::new(),
            octants: HashMap::new(),
            voxels: finished,
            further_entries: 0,
        };
        for_each_slab(source, progress, |slab| assembler.add(slab))?;
        if assembler.parts.is_empty() { Ok(()) } else { Err(not_covered_once()) }
    }
}

impl Assembler<'_> {
    /// Returns how many of the slab's voxels were wanted.
    fn add(&mut self, slab: &Slab) -> Result<u64, GraphError> {
        let (plan, pyramid) = (self.plan, self.plan.pyramid);
        let scanner = Region::of(slab, self.region.size().map(|edge| edge as u32), false)?;
        let start = [0, 1, 2].map(|axis| self.region.start[axis] + slab.start[axis]);
        let whole = Block { start, end: [0, 1, 2].map(|axis| start[axis] + slab.size[axis] as u64) };
        let (mut pages, before) = (Vec::new(), self.voxels);
        whole.coarser(pyramid.page_bits).for_each(|position| {
            let key = PageKey::new(0, position.map(|at| at as u32));
            if self.parts.contains_key(&plan.part_of(key)) {
                pages.push((key, self.waiting.remove(&key).unwrap_or_default()));
            }
        });

        let work = |(key, mut waiting): (PageKey, Waiting)| {
            let page = pyramid.voxels(key);
            let (inside, cubes) = (page.within(&whole), |block: &Block| {
                block.relative_to(page.start).coarser(CUT_BITS).mask([0; 3])
            });
            if waiting.covered & cubes(&inside) != 0 {
                return Err(not_covered_once());
            }
            waiting.covered |= cubes(&inside);
            let piece =
                scan(plan, &scanner, slab, inside.relative_to(whole.start), inside.relative_to(page.start))?;
            let tally = (inside.count(), (piece.run.entries.len() - piece.run.lengths.len()) as u64);
            waiting.pieces.push(piece);
            if waiting.covered != cubes(&page) {
                return Ok((key, tally, Outcome::Waits(waiting)));
            }
            let (bytes, counts) = voxel_page::encode(pyramid.cells(key).size, &waiting.pieces);
            Ok((key, tally, Outcome::Coded(bytes, counts)))
        };
        let outcomes: Vec<_> = pages.into_par_iter().map(work).collect::<Result<_, GraphError>>()?;

        let (mut coded, mut complete) = (Vec::new(), Vec::new());
        for (key, (voxels, further_entries), outcome) in outcomes {
            (self.voxels, self.further_entries) =
                (self.voxels + voxels, self.further_entries + further_entries);
            match outcome {
                Outcome::Waits(waiting) => drop(self.waiting.insert(key, waiting)),
                Outcome::Coded(bytes, counts) => {
                    coded.push((key, bytes));
                    complete.extend(self.add_octant(key, counts)?);
                }
            }
        }
        limits::check(self.further_entries, limits::max_further_entries(self.voxels), limits::PARTS)?;

        let encode = |(key, octants): (PageKey, Vec<_>)| {
            let counts = Counts::of_octants(&pyramid, key, &octants)?;
            Ok((key, codec::counts::encode(&counts)))
        };
        coded.extend(complete.into_par_iter().map(encode).collect::<Result<Vec<_>, GraphError>>()?);
        self.write(coded)?;
        Ok(self.voxels - before)
    }

    /// Returns the page of counts that this completes, if any.
    #[expect(clippy::type_complexity)]
    fn add_octant(
        &mut self,
        voxels: PageKey,
        counts: Counts,
    ) -> Result<Option<(PageKey, Vec<([u32; 3], Counts)>)>, GraphError> {
        let (key, octant) = (voxels.above(COUNT_LEVEL), voxels.position.map(|at| at % 2));
        let octants = self.octants.entry(key).or_default();
        if octants.iter().any(|(other, _)| *other == octant) {
            return Err(not_covered_once());
        }
        octants.push((octant, counts));
        let is_complete = octants.len() == self.plan.pyramid.children(key).count();
        Ok(is_complete.then(|| self.octants.remove_entry(&key)).flatten())
    }

    fn write(&mut self, pages: Vec<(PageKey, Vec<u8>)>) -> Result<(), GraphError> {
        let (plan, mut by_part) = (self.plan, HashMap::<_, Vec<_>>::new());
        for (key, bytes) in pages {
            by_part.entry(plan.part_of(key)).or_default().push((plan.pyramid.block_number(key), bytes));
        }
        for (part, blocks) in by_part {
            let (missing, draft) = self.parts.remove(&part).expect("only wanted parts are coded");
            let missing = missing.checked_sub(blocks.len()).ok_or_else(not_covered_once)?;
            let draft = plan.shelf.add(&part_name(part), draft, &blocks, missing == 0)?;
            if missing > 0 {
                self.parts.insert(part, (missing, draft));
            }
        }
        Ok(())
    }
}

/// Packs a box of voxels, which is given from the slab's corner and from the page's.
fn scan(
    plan: &BuildPlan,
    scanner: &Region,
    slab: &Slab,
    in_slab: Block,
    in_page: Block,
) -> Result<Piece, GraphError> {
    let (count, sample_type) = (slab.size.iter().product(), plan.info.sample_type);
    let (run, labels) = match (&slab.voxels, sample_type.bytes()) {
        (Voxels::Bits8(samples), 1) if samples.len() == count => scanner.scan_box(samples, &in_slab),
        (Voxels::Bits16(samples), 2) if samples.len() == count => scanner.scan_box(samples, &in_slab),
        (Voxels::Bits32(samples), 4) if samples.len() == count => scanner.scan_box(samples, &in_slab),
        (Voxels::Bits64(samples), 8) if samples.len() == count => scanner.scan_box(samples, &in_slab),
        _ => return Err(GraphError::Invalid("a slab's voxels do not match its size and type".into())),
    };
    Ok(Piece {
        start: in_page.start.map(|at| at as u32 / BRICK_EDGE),
        size: grid::blocks(in_page.size().map(|edge| edge as u32), BRICK_EDGE),
        run,
        ids: labels.into_iter().map(|bits| id_of(sample_type, bits)).collect::<Result<_, _>>()?,
    })
}
