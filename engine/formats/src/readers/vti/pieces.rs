//! An image that is stored in several boxes.

use std::collections::BTreeSet;

use crate::{
    array::{
        Access, Store, StreamStore,
        walk::{self, Window},
    },
    error::Result,
};

/// Each piece has its start, its size and a stream of its own.
pub(super) struct Pieces {
    pub pieces: Vec<(Vec<u64>, Vec<u64>, StreamStore)>,
    pub sample_bytes: usize,
}

impl Pieces {
    /// Whether they leave no gap in an array of this `size`, whose first axis each of them holds in full. Pieces overlap
    /// where they share points, so their sizes alone do not tell.
    pub fn fill(&self, size: &[u64]) -> bool {
        let mut boxes: Vec<_> = (self.pieces.iter())
            .map(|(start, size, _)| [1, 2, 3].map(|axis| start[axis]..start[axis] + size[axis]))
            .collect();
        boxes.sort_by_key(|[x, ..]| x.start);
        // A gap can only begin at 0 or where a piece ends.
        let [ys, zs] = [1, 2].map(|which| {
            let ends = boxes.iter().map(|ranges| ranges[which].end).filter(|&end| end < size[1 + which]);
            ends.chain([0]).collect::<BTreeSet<u64>>()
        });
        let filled_up_to = |y: &u64, z: &u64| {
            let row = boxes.iter().filter(|ranges| ranges[1].contains(y) && ranges[2].contains(z));
            row.fold(0, |end, [x, ..]| if x.start <= end { x.end.max(end) } else { end })
        };
        zs.iter().all(|z| ys.iter().all(|y| filled_up_to(y, z) >= size[1]))
    }
}

impl Store for Pieces {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        let window = Window { start, size: &walk::widen(size) };
        target.fill(0);
        for (corner, shape, store) in &mut self.pieces {
            let Some((start, size)) = window.overlap(Window { start: corner, size: shape }) else { continue };
            let inside: Vec<u64> = start.iter().zip(&*corner).map(|(start, corner)| start - corner).collect();
            let mut samples = vec![0; size.iter().product::<u64>() as usize * self.sample_bytes];
            store.read(
                &inside,
                &size.iter().map(|&length| length as usize).collect::<Vec<_>>(),
                &mut samples,
            )?;
            walk::copy_overlap(
                &samples,
                Window { start: &start, size: &size },
                target,
                window,
                self.sample_bytes,
            );
        }
        Ok(())
    }

    fn access(&self) -> Access {
        Access::Forward
    }
}
