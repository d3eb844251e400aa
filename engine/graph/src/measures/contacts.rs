//! The one pass over the finest level that finds the areas and lengths of unions.
//!
//! A step between two voxels exposes the sets that hold the first and not the second. So each tile sums its
//! steps by the pair that they lie between, and then goes up the sets once for each pair.

use std::sync::{
    Mutex, PoisonError,
    atomic::{AtomicU32, Ordering::Relaxed},
};

use mixgraph_volume::Geometry;
use rayon::prelude::*;

use super::{
    Sums, Surface, TILE_LEVEL, Tiled, Unions,
    extents::Ruler,
    sums::{WHOLE, amount},
    surface::Stencil,
};
use crate::{
    NodeId,
    query::{Block, Finest, OUTSIDE, Tally, Unmixer, Window, scan},
};

/// The box around some sets, of which there is at least one.
pub(crate) fn region(sums: &[&Sums]) -> Block {
    let mut all = Sums::default();
    sums.iter().for_each(|sums| all.add(sums));
    all.bounds()
}

/// The surface of each set of `unions`, whose segments are the sources of `volume`.
pub(crate) fn surfaces<T: Tiled>(
    volume: &T,
    geometry: &Geometry,
    unions: &Unions,
    sums: &[&Sums],
) -> Result<Vec<Surface>, T::Error> {
    let (stencil, region) = (Stencil::new(geometry), region(sums));
    let mut rulers: Vec<Ruler> = sums.par_iter().map(|sums| Ruler::new(sums, geometry)).collect();
    let worker = || Worker {
        unions,
        unmixer: volume.unmixer(),
        amounts: Tally::new(sums.len()),
        window: Window::default(),
        contacts: Vec::new(),
    };
    if volume.is_fractional() {
        // The members of a set may add up to more than any has alone.
        let peaks: Vec<AtomicU32> = sums.iter().map(|_| AtomicU32::new(0)).collect();
        volume.for_each_tile(&region, false, worker, |worker, voxels, tile| {
            worker.for_each_part(voxels, tile, |set, amount, _, _| _ = peaks[set].fetch_max(amount, Relaxed));
        })?;
        rulers.iter_mut().zip(peaks).for_each(|(ruler, peak)| ruler.least_amount = peak.into_inner() / 2);
    }

    let exposures: Vec<Mutex<u128>> = sums.iter().map(|_| Mutex::default()).collect();
    volume.for_each_tile(&region, true, worker, |worker, voxels, tile| {
        let (only, inner) =
            (voxels.only_source(tile, stencil.reach(), TILE_LEVEL - 2), tile.grown(stencil.reach()));
        let is_inner = inner.within(&Block::whole(geometry.size)).count() == inner.count()
            && (0..3).all(|axis| tile.start[axis] >= stencil.reach()[axis] as u64);
        if let Some(set) = only
            .map(|source| unions.smallest[source.0 as usize])
            .filter(|&set| is_inner || set == Unions::NONE)
        {
            return unions.around(set).for_each(|set| rulers[set].extend_by_block(tile));
        }
        let mut has_any = false;
        worker.for_each_part(voxels, tile, |set, amount, brick, cells| {
            has_any = true;
            if amount >= rulers[set].least_amount {
                rulers[set].extend_by_brick(brick, cells);
            }
        });
        if has_any {
            worker.find_contacts(voxels, tile, &stencil);
            worker.expose(|set, exposure| {
                *exposures[set].lock().unwrap_or_else(PoisonError::into_inner) += exposure
            });
        }
    })?;
    let surface = |(exposure, ruler): (Mutex<u128>, Ruler)| Surface {
        area: exposure.into_inner().unwrap_or_else(PoisonError::into_inner) as f64 / f64::from(WHOLE)
            * stencil.unit,
        length: ruler.length(),
    };
    Ok(exposures.into_iter().zip(rulers).map(surface).collect())
}

/// Voxels relabelled by *kind*. A source's kind is its smallest set, so there is no boundary between members
/// of one set. A mixture's kind is its node plus the number of sets.
struct Kinds<'a, V>(&'a V, &'a Unions);

impl<V: Finest> Finest for Kinds<'_, V> {
    fn size(&self) -> [u64; 3] {
        self.0.size()
    }

    #[inline]
    fn brick(&self, brick: [u64; 3], mask: u64, mut visit: impl FnMut(NodeId, u64)) {
        const { assert!(Unions::NONE == OUTSIDE) };
        let kind = |node: u32| {
            self.1.smallest.get(node as usize).copied().unwrap_or(node + self.1.parents.len() as u32)
        };
        self.0.brick(brick, mask, |node, cells| visit(NodeId(kind(node.0)), cells));
    }

    fn only_source(&self, _: &Block, _: [usize; 3], _: u32) -> Option<NodeId> {
        None
    }
}

struct Worker<'a> {
    unions: &'a Unions,
    unmixer: Unmixer<'a>,
    /// How much of each set two kinds hold.
    amounts: Tally<[u32; 2]>,
    window: Window,
    /// The weights of the steps from one kind to another. A pair may be listed many times.
    contacts: Vec<([u32; 2], u64)>,
}

impl Worker<'_> {
    /// Adds what a kind holds to one side of `amounts`.
    #[inline]
    fn weigh(&mut self, kind: u32, side: usize) {
        let Self { unions, unmixer, amounts, .. } = self;
        let mut add =
            |set, amount| unions.around(set).for_each(|set| amounts.entry(set as u32)[side] += amount);
        match kind.checked_sub(unions.parents.len() as u32).filter(|_| kind != OUTSIDE) {
            None => add(kind, WHOLE),
            Some(node) => unmixer.for_each_part(NodeId(node), |part| {
                add(unions.smallest[part.source.0 as usize], amount(part.share))
            }),
        }
    }

    /// Visits each set in each brick of a tile, with its amount and the cells that have this much of it.
    fn for_each_part(
        &mut self,
        voxels: &impl Finest,
        tile: &Block,
        mut visit: impl FnMut(usize, u32, [u64; 3], u64),
    ) {
        let kinds = Kinds(voxels, self.unions);
        tile.coarser(scan::BRICK_LEVELS).for_each(|brick| {
            kinds.brick(brick, tile.mask(brick), |kind, cells| {
                self.weigh(kind.0, 0);
                self.amounts.drain().for_each(|(set, [amount, _])| visit(set as usize, amount, brick, cells));
            });
        });
    }

    fn find_contacts(&mut self, voxels: &impl Finest, tile: &Block, stencil: &Stencil) {
        const RECENT: usize = 256;
        self.window.load(&Kinds(voxels, self.unions), tile, stencil.reach());
        let (offsets, nodes, width) =
            (stencil.offsets(self.window.strides), &self.window.nodes, tile.size()[0] as usize);
        // The place in `contacts` of the last pair with each hash.
        let mut recent = [usize::MAX; RECENT];
        tile.row_starts().for_each(|start| {
            let at = self.window.index(start);
            let row = |at: usize| -> &[u32; 32] {
                nodes[at..].first_chunk().expect("the window has spare entries")
            };
            let own = row(at);
            for (&offset, weight) in offsets.iter().zip(stencil.weights) {
                let other = row(at.wrapping_add_signed(offset));
                let differs = |x: usize| u32::from(own[x] != other[x] && own[x] != OUTSIDE) << x;
                let steps = (0..32).map(differs).fold(0, |steps, step| steps | step);
                for x in scan::cells(u64::from(steps) & ((1 << width) - 1)) {
                    let pair = [own[x], other[x]];
                    let hash = pair[0].wrapping_mul(0x9e37_79b9) ^ pair[1].wrapping_mul(0x85eb_ca6b);
                    let place = &mut recent[(hash >> 24) as usize % RECENT];
                    if self.contacts.get(*place).is_none_or(|contact| contact.0 != pair) {
                        *place = self.contacts.len();
                        self.contacts.push((pair, 0));
                    }
                    self.contacts[*place].1 += u64::from(weight);
                }
            }
        });
    }

    /// Takes the contacts. A step exposes as much of a set as its amount drops by.
    fn expose(&mut self, mut add: impl FnMut(usize, u128)) {
        while let Some(([from, to], weight)) = self.contacts.pop() {
            self.weigh(from, 0);
            self.weigh(to, 1);
            for (set, [own, other]) in self.amounts.drain().filter(|(_, [own, other])| own > other) {
                add(set as usize, u128::from(own - other) * u128::from(weight));
            }
        }
    }
}
