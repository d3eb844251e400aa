//! The sections of the report, and how each is measured.

use anyhow::Result;

use super::{effort::Effort, factorization, findings::Findings, palettes, ranges, rendering, volume::Volume};
use crate::studio::Setting;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Section {
    /// Nodes, sizes, errors and times of both greedy strategies and of our default
    Factorization,
    /// Weights of 4 to 9 bits, on the first volume
    Sweep,
    /// The greedy search with and without its cutoff, on the first volume
    Cutoff,
    /// The palette on the CPU and on the device, with and without deferred scheduling
    Palette,
    /// The mixture lookup table, and range queries against the naive count
    Queries,
    /// Frames with the paper's steps, with our fastest path, and in the default look
    Frames,
    /// A picture of each level
    Pictures,
}

impl Section {
    pub const ALL: [Self; 7] = [
        Self::Factorization,
        Self::Sweep,
        Self::Cutoff,
        Self::Palette,
        Self::Queries,
        Self::Frames,
        Self::Pictures,
    ];

    pub fn is_for_every_volume(self) -> bool {
        !matches!(self, Self::Sweep | Self::Cutoff)
    }

    pub fn measure(self, volume: &Volume<'_>, setting: &Setting, effort: &Effort) -> Result<Findings> {
        match self {
            Self::Factorization => factorization::strategies(volume, effort),
            Self::Sweep => factorization::sweep(volume, effort),
            Self::Cutoff => factorization::cutoff(volume, effort),
            Self::Palette => {
                volume.findings("palette", || palettes::measure(volume, &setting.whole(), effort))
            }
            Self::Queries => volume.findings("queries", || ranges::measure(volume, effort)),
            Self::Frames => rendering::frames(volume, setting, effort),
            Self::Pictures => volume.findings("pictures", || rendering::pictures(volume, setting)),
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Factorization => "Factorization",
            Self::Sweep => "Bits per weight",
            Self::Cutoff => "Cutoff",
            Self::Palette => "Palette",
            Self::Queries => "Range queries",
            Self::Frames => "Frames",
            Self::Pictures => "Levels",
        }
    }

    pub fn method(self) -> &'static str {
        match self {
            Self::Factorization => {
                "A build goes from labels in memory to the packed graph, on all threads; the paper's is mostly \
                 sequential. Both greedy strategies have the paper's 9 bit weights, cutoff of 3 and flat levels, \
                 and leave mixtures of over 32 segments out of their search. Our default joins the lightest parts \
                 first, with 16 bit weights and bricks. The paper gives one error under two definitions, so it \
                 stands beside both. Its strategies differ by at most a thousandth in nodes."
            }
            Self::Sweep => {
                "Max-reduction with trained weights. The paper's figures are those of its table of bit rates, \
                 which differs from its first table at 9 bits."
            }
            Self::Cutoff => {
                "The cutoff leaves mixtures of up to that many segments out of the greedy search. The paper does \
                 not say on which volume it measured the gain."
            }
            Self::Palette => {
                "The paper reports the mean of 1,000 repetitions. The CPU mixes four floats per node. The device \
                 stores four half floats, and its time runs from handing over the colours to the finish, upload \
                 included. Compare times per node, since the node counts differ."
            }
            Self::Queries => {
                "Randomly placed cubes in the paper's graph. Footprint assembly runs on one thread. The naive \
                 count fetches each voxel on all threads and raises an integer counter, which is far cheaper \
                 than the paper's adding of sparse mixtures, so there is less to gain over it."
            }
            Self::Frames => {
                "An orbit with the background hidden: unlit, nearest, one ray per pixel, from submit to finish. \
                 Fixed steps are half a voxel and scaled steps half a cell of the drawn level, both in the paper's \
                 graph. Our fastest path walks the cells of our default graph. The default look is lit and \
                 linearly filtered, and the default settings draw it with four samples, as users get it. The paper \
                 gives no frame times and no transfer function, only a mean gain from skipping."
            }
            Self::Pictures => {
                "Our default graph at fixed levels: unlit, with the background a translucent grey."
            }
        }
    }
}
