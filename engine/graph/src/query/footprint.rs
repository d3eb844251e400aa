//! Footprint assembly: a box as the fewest whole cells of the mipmap.

use std::ops::Range;

use super::Block;

/// Splits a range into the largest aligned powers of two that fit, each as its start and its level.
fn spans(range: Range<u64>) -> impl Iterator<Item = (u64, u32)> + Clone {
    let Range { mut start, end } = range;
    std::iter::from_fn(move || {
        let level = start.trailing_zeros().min((end - start).checked_ilog2()?);
        start += 1 << level;
        Some((start - (1 << level), level))
    })
}

/// Visits blocks of cells, each with its level up to `top`, that cover every one of `voxels` once.
pub(super) fn assemble(voxels: &Block, top: u32, mut visit: impl FnMut(u32, &Block)) {
    let [xs, ys, zs] = [0, 1, 2].map(|axis| spans(voxels.start[axis]..voxels.end[axis]));
    for z in zs {
        for y in ys.clone() {
            for x in xs.clone() {
                let level = x.1.min(y.1).min(z.1).min(top);
                let start = [x, y, z].map(|(start, _)| start >> level);
                let end = [x, y, z].map(|(start, span)| (start + (1 << span)) >> level);
                visit(level, &Block { start, end });
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spans_are_the_largest_aligned_powers_of_two() {
        assert_eq!(spans(3..14).collect::<Vec<_>>(), [(3, 0), (4, 2), (8, 2), (12, 1)]);
        assert_eq!(spans(0..13).collect::<Vec<_>>(), [(0, 3), (8, 2), (12, 0)]);
    }

    /// A cube of edge `n` holds `(n + 1) / 2^l - 1` whole cells of level `l` along each axis on average, and
    /// each cell above level 0 saves seven fetches.
    #[test]
    fn fetches_over_all_alignments_match_the_closed_form() {
        for (edge, published) in [(16, 892.6), (32, 3811.3)] {
            let mut fetches = 0;
            Block::whole([edge; 3]).for_each(|start| {
                let cube = Block { start, end: start.map(|index| index + edge) };
                assemble(&cube, u32::MAX, |_, cells| fetches += cells.count());
            });
            let mean = fetches as f64 / edge.pow(3) as f64;
            let cells = |level: u32| ((edge + 1) as f64 / f64::from(1 << level) - 1.0).powi(3);
            let expected = cells(0) - 7.0 * (1..=edge.ilog2()).map(cells).sum::<f64>();
            assert!((mean - expected).abs() < 1e-9, "{mean} against {expected}");
            assert!((mean - published).abs() < 0.05, "{mean} against {published}");
        }
    }
}
