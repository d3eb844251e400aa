//! Paints a DICOM segmentation's frames into boxes of voxels.

use std::{collections::BTreeSet, ops::Range};

use super::frames::Frames;
use crate::{
    array::{Access, SPARSE_ONE_IN, Store},
    binary::uint,
    codecs::zeroed,
    error::{Result, ensure, within},
};

/// The most segments that a warning names.
const MOST_NAMED: usize = 8;

/// What a frame's pixels stand for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    /// Segment numbers. With `only`, all others are left out.
    Numbers { only: Option<u16> },
    /// Whether the frame's segment is there. Where it is fractional, `inside` is the only value besides 0.
    Mask { inside: Option<u16> },
    /// The share of the frame's segment, which is a channel.
    Shares,
}

/// A frame's place. The order of the fields is that in which frames are painted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Placed {
    pub slice: u64,
    /// Zero in a label map.
    pub segment: u16,
    pub frame: usize,
}

/// An array of x, y, z and the segment's channel, with little-endian samples.
pub(super) struct Painter {
    frames: Frames,
    /// Sorted.
    placed: Vec<Placed>,
    meaning: Meaning,
    sample_bytes: usize,
    shared_voxels: u64,
    overlapping: BTreeSet<u16>,
}

impl Painter {
    pub fn new(frames: Frames, placed: Vec<Placed>, meaning: Meaning, sample_bytes: usize) -> Self {
        Self { frames, placed, meaning, sample_bytes, shared_voxels: 0, overlapping: BTreeSet::new() }
    }

    /// The indices in `placed` of the frames from one slice and segment up to, but without, another.
    fn between(&self, from: (u64, u64), to: (u64, u64)) -> Range<usize> {
        let before = |key| self.placed.partition_point(|placed| (placed.slice, placed.segment.into()) < key);
        before(from)..before(to)
    }

    /// Paints the part of a frame that starts at `corner` over `plane`, whose rows are `width` long.
    fn paint(
        &mut self,
        placed: Placed,
        corner: &[u64],
        width: usize,
        plane: &mut [u8],
        shared: &mut [u8],
    ) -> Result<()> {
        let (frame, bytes) = (self.frames.read(placed.frame)?, self.sample_bytes);
        let mut partial = None;
        for (y, (row, shared)) in plane.chunks_mut(width * bytes).zip(shared.chunks_mut(width)).enumerate() {
            let first = (corner[1] as usize + y) * self.frames.columns + corner[0] as usize;
            frame.each_set(first..first + width, |x, value| {
                let sample = &mut row[x * bytes..][..bytes];
                let painted = match self.meaning {
                    Meaning::Numbers { only: Some(only) } if only != value => return,
                    Meaning::Numbers { .. } | Meaning::Shares => value,
                    Meaning::Mask { inside } => {
                        partial = partial
                            .or(inside.filter(|&inside| inside != value).map(|inside| (value, inside)));
                        let earlier = uint(sample, false) as u16;
                        if earlier != 0 {
                            self.shared_voxels += u64::from(std::mem::replace(&mut shared[x], 1) == 0);
                            self.overlapping.extend([earlier, placed.segment]);
                        }
                        placed.segment
                    }
                };
                sample.copy_from_slice(&painted.to_le_bytes()[..bytes]);
            });
        }
        let (value, whole) = partial.unwrap_or_default();
        ensure!(
            partial.is_none(),
            "it holds the fraction {value} of {whole}, so it is a probability map: read it with --fractional {whole}"
        );
        Ok(())
    }
}

impl Store for Painter {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        target.fill(0);
        let pixels = size[0] * size[1];
        for (number, plane) in target.chunks_mut(pixels * self.sample_bytes).enumerate() {
            let (slice, channel) =
                (start[2] + (number % size[2]) as u64, start[3] + (number / size[2]) as u64);
            let indices = match self.meaning {
                Meaning::Shares => self.between((slice, channel + 1), (slice, channel + 2)),
                _ => self.between((slice, 0), (slice + 1, 0)),
            };
            // Marks the voxels that have been counted as overlaps.
            let mut shared = zeroed(if indices.is_empty() { 0 } else { pixels })?;
            for index in indices {
                let placed = self.placed[index];
                self.paint(placed, start, size[0], plane, &mut shared)
                    .map_err(|error| within(format_args!("frame {}", placed.frame + 1), error))?;
            }
        }
        Ok(())
    }

    fn access(&self) -> Access {
        Access::Chunks(vec![self.frames.columns as u64, self.frames.rows as u64, 1, 1])
    }

    fn is_sparse(&mut self, start: &[u64], size: &[u64]) -> Result<bool> {
        Ok((self.between((start[2], 0), (start[2] + size[2], 0)).len() as u64) < size[2] / SPARSE_ONE_IN)
    }

    fn warnings(&self) -> Vec<String> {
        let mut numbers: Vec<String> = self.overlapping.iter().take(MOST_NAMED).map(u16::to_string).collect();
        if self.overlapping.len() > MOST_NAMED {
            numbers.push(format!("and {} more", self.overlapping.len() - MOST_NAMED));
        }
        let warning = format!(
            "the segments {} overlap in {} voxels, which go to the highest number; --dataset NUMBER reads one alone",
            numbers.join(", "),
            self.shared_voxels
        );
        Vec::from_iter((self.shared_voxels > 0).then_some(warning))
    }
}
