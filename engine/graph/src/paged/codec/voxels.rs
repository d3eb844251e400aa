//! Codes the voxels of a page row by row, from the rows above and behind.
//!
//! A row is a few runs. While a run lasts, one comparison per neighbouring row tells where that has the run's
//! label. Where all of them have it, a whole stretch takes one decision. Elsewhere their bits are the context
//! for one voxel.

use wide::{u8x16, u32x4};

use super::range::{Chance, Coder, Decoder, Encoder, Lengths};
use crate::{GraphError, bits, file::require, machine};

/// The longest row.
pub(crate) const ROW: usize = 64;
/// How many of a label's highest bits are coded adaptively when no neighbour has it.
const TREE_BITS: u32 = 10;

/// A row of zeros and a row of ones. A window of it picks all voxels from some place on, with no branch.
static FROM: [u8; 2 * ROW] = {
    let mut bytes = [0; 2 * ROW];
    *bytes.last_chunk_mut().expect("it has two rows") = [1; ROW];
    bytes
};

/// A place in the page's list of ids.
pub(crate) trait Label: Copy + Eq + Default + Into<u32> {
    fn new(place: u32) -> Self;

    /// A bit for each voxel of the row that has this label.
    fn mask(self, row: &[Self; ROW]) -> u64;
}

impl Label for u8 {
    #[inline(always)]
    fn new(place: u32) -> Self {
        place as u8
    }

    #[inline(always)]
    fn mask(self, row: &[Self; ROW]) -> u64 {
        let mut mask = 0;
        for (group, &labels) in row.as_chunks::<16>().0.iter().enumerate() {
            mask |=
                u64::from(u8x16::from_array(labels).simd_eq(u8x16::splat(self)).to_bitmask()) << (16 * group);
        }
        mask
    }
}

impl Label for u32 {
    #[inline(always)]
    fn new(place: u32) -> Self {
        place
    }

    #[inline(always)]
    fn mask(self, row: &[Self; ROW]) -> u64 {
        let mut mask = 0;
        for (group, &labels) in row.as_chunks::<4>().0.iter().enumerate() {
            mask |=
                u64::from(u32x4::from_array(labels).simd_eq(u32x4::splat(self)).to_bitmask()) << (4 * group);
        }
        mask
    }
}

/// The voxels of a page, as rows along x. What lies beyond the page's width means nothing.
pub(crate) struct Rows<T> {
    pub size: [u32; 3],
    pub rows: Vec<[T; ROW]>,
}

impl<T: Label> Rows<T> {
    pub fn new(size: [u32; 3]) -> Self {
        Self { size, rows: vec![[T::default(); ROW]; (size[1] * size[2]) as usize] }
    }

    /// Appends the voxels, whose labels are below `labels`.
    pub fn encode(&mut self, labels: u32, bytes: &mut Vec<u8>) {
        let mut encoder = Encoder::new(bytes);
        machine::accelerated(
            #[inline(always)]
            || self.code(&mut encoder, labels),
        );
        encoder.finish();
    }

    /// The inverse of [`encode`](Self::encode).
    pub fn decode(size: [u32; 3], labels: u32, bytes: &[u8]) -> Result<Self, GraphError> {
        let mut page = Self::new(size);
        let is_whole = machine::accelerated(
            #[inline(always)]
            || {
                let mut decoder = Decoder::new(bytes);
                page.code(&mut decoder, labels).is_some() && decoder.rest().is_some_and(<[u8]>::is_empty)
            },
        );
        require(is_whole, "its voxels do not decode").map(|()| page)
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, labels: u32) -> Option<()> {
        let [width, height, _] = self.size.map(|edge| edge as usize);
        let (mut model, first) = (Model::new(labels), [T::default(); ROW]);
        for index in 0..self.rows.len() {
            let (before, [row, ..]) = self.rows.split_at_mut(index) else { break };
            let (y, has_back) = (index % height, index >= height);
            let up = if y > 0 {
                &before[index - 1]
            } else if has_back {
                &before[index - height]
            } else {
                &first
            };
            let back = if has_back { &before[index - height] } else { up };
            let around = Around {
                up,
                back,
                far_up: if y > 1 { &before[index - 2] } else { up },
                back_up: if has_back && y > 0 { &before[index - height - 1] } else { back },
                back_down: if has_back && y + 1 < height { &before[index - height + 1] } else { back },
            };
            model.code_row(coder, &around, width as u32, row)?;
        }
        Some(())
    }
}

/// The rows that are known around a row. At the page's border, the nearest known one stands in.
struct Around<'a, T> {
    up: &'a [T; ROW],
    back: &'a [T; ROW],
    far_up: &'a [T; ROW],
    back_up: &'a [T; ROW],
    back_down: &'a [T; ROW],
}

/// What each bit of a voxel's context adds to the odds that its run goes on, in half doublings.
const EVIDENCE: [i32; 11] = [-3, 6, 3, -2, 5, 2, 3, -2, -1, 1, 1];
/// The odds with none of those bits set.
const NO_EVIDENCE: i32 = -2;

/// The chances that every page starts from.
static FIRST_CHANCES: [Chance; 1 << EVIDENCE.len()] = {
    let mut chances = [Chance::EVEN; 1 << EVIDENCE.len()];
    let mut context = 0;
    while context < chances.len() {
        let (mut score, mut bit) = (NO_EVIDENCE, 0);
        while bit < EVIDENCE.len() {
            score += EVIDENCE[bit] * (context >> bit & 1) as i32;
            bit += 1;
        }
        // The odds in 256ths: 2^(score / 2), with 1.5 for the root of 2.
        let odds = (2 + (score & 1) as u64) << ((score >> 1) + 7);
        chances[context] = Chance::new((65_535 * odds / (odds + 256)) as u16);
        context += 1;
    }
    chances
};

struct Model {
    labels: u32,
    /// That a calm stretch has the run's label throughout.
    calm: [Chance; 32],
    /// That its first other label is in its far half, and how far from that half's outer end.
    is_far: Chance,
    distances: [Lengths; 2],
    goes_on: [Chance; 1 << EVIDENCE.len()],
    /// That a new run has a neighbour's label.
    neighbours: [Chance; 8 << 6],
    strangers: [Chance; 1 << TREE_BITS],
}

impl Model {
    fn new(labels: u32) -> Self {
        Self {
            labels,
            calm: [Chance::new(63 << 10); _],
            is_far: Chance::EVEN,
            distances: [Lengths::EVEN; _],
            goes_on: FIRST_CHANCES,
            neighbours: [Chance::new(3 << 14); _],
            strangers: [Chance::EVEN; _],
        }
    }

    #[inline(always)]
    fn code_row<T: Label, C: Coder>(
        &mut self,
        coder: &mut C,
        around: &Around<T>,
        width: u32,
        row: &mut [T; ROW],
    ) -> Option<()> {
        let outside = !(u64::MAX >> (64 - width));
        let (mut label, mut start, mut x) = (around.up[0], 0, 0);
        loop {
            let (up, back, back_down) = (
                label.mask(around.up) | outside,
                label.mask(around.back) | outside,
                label.mask(around.back_down) | outside,
            );
            let (back_up, far_up) = (label.mask(around.back_up), label.mask(around.far_up));
            let own = if C::ENCODES { label.mask(row) } else { 0 };
            let calm = up & !(!up >> 1) & back & !(!back >> 1) & back_down & !outside;
            let first = x;
            while x < width {
                if calm >> x & 1 != 0 {
                    let (length, same) = ((calm >> x).trailing_ones(), (own >> x).trailing_ones());
                    let context =
                        length.ilog2() << 2 | u32::from(x + length == width) << 1 | u32::from(x == 0);
                    if coder.bit(&mut self.calm[context as usize], same >= length) {
                        x += length;
                        continue;
                    }
                    x += self.code_surprise(coder, length, same)?;
                    break;
                }
                // Voxels before the row lack the label, and those after it have it.
                let near = |mask: u64| !(!mask >> x) << 1 | mask << 1 >> x & 1;
                let (near_up, near_back) = (near(up), near(back));
                let context = near_up & 7
                    | (near_back & 7) << 3
                    | (back_down >> x & 1) << 6
                    | (back_up >> x & 1) << 7
                    | (far_up >> x & 1) << 8
                    | (near_up & 8) << 6
                    | u64::from(x == first) << 10;
                if !coder.bit(&mut self.goes_on[context as usize], own >> x & 1 != 0) {
                    break;
                }
                x += 1;
            }
            if !C::ENCODES {
                for (voxel, &is_new) in row.iter_mut().zip(&FROM[ROW - start as usize..][..ROW]) {
                    *voxel = if is_new != 0 { label } else { *voxel };
                }
            }
            if x >= width {
                return Some(());
            }
            label = self.code_label(coder, around, [x, width], label, row[x as usize])?;
            (start, x) = (x, x + 1);
        }
    }

    /// After how many voxels of a calm stretch the run ends.
    #[inline(always)]
    fn code_surprise(&mut self, coder: &mut impl Coder, length: u32, same: u32) -> Option<u32> {
        let is_far = length > 1 && coder.bit(&mut self.is_far, 2 * same >= length);
        let distance = if is_far { length.wrapping_sub(same) } else { same + 1 };
        let distance = coder.number(
            &mut self.distances[usize::from(is_far)],
            length.div_ceil(2).into(),
            distance.into(),
        );
        (distance <= length.into())
            .then(|| if is_far { length - distance as u32 } else { distance as u32 - 1 })
    }

    /// The label of a run that starts at `x`, after one of `last`.
    #[inline(always)]
    fn code_label<T: Label>(
        &mut self,
        coder: &mut impl Coder,
        around: &Around<T>,
        [x, width]: [u32; 2],
        last: T,
        label: T,
    ) -> Option<T> {
        let at = |row: &[T; ROW], ahead: u32| row[(x + ahead).min(width - 1) as usize % ROW];
        let Around { up, back, back_down, .. } = *around;
        let near = [at(up, 0), at(back, 0), at(up, 1), at(back, 1), at(back_down, 0), at(up, 3)];
        let places = |label: T| near.iter().fold(0, |places, &other| places << 1 | u32::from(other == label));
        let mut untried = !places(last) & 63;
        while untried != 0 {
            let rank = untried.leading_zeros() - 26;
            let guess = near[rank as usize];
            if coder.bit(&mut self.neighbours[(rank << 6 | places(guess)) as usize], guess == label) {
                return Some(guess);
            }
            untried &= !places(guess);
        }
        let width = bits::width_of(self.labels - 1);
        let low = width.saturating_sub(TREE_BITS);
        let high = coder.tree(&mut self.strangers, width - low, label.into() >> low);
        let place = high << low | coder.plain(low, label.into().into()) as u32;
        (place < self.labels).then(|| T::new(place))
    }
}
