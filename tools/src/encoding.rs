//! The options that choose how a graph is encoded.

use clap::{Args, ValueEnum, value_parser};
use mixgraph_graph::{BuildOptions, Layout, Strategy};

const ENCODING: &str = "Encoding options (none changes a voxel or an exact count)";

/// A preset, and what overrides it.
#[derive(Args, Default, PartialEq)]
pub struct Encoding {
    /// The settings that the options below start from
    #[arg(long, help_heading = ENCODING)]
    preset: Option<Preset>,

    /// Which two parts of a mixture are joined next [default: lightest-first]
    #[arg(long, help_heading = ENCODING)]
    strategy: Option<StrategyName>,

    /// The paper's τ: greedy strategies leave mixtures of up to N parts out of their search [default: 3]
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = ENCODING)]
    cutoff: Option<u32>,

    /// Bits per weight, 1 to 16; a fractional volume always gets 16 [default: 16]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = value_parser!(u32).range(1..=16), help_heading = ENCODING)]
    weight_bits: Option<u32>,

    /// How cells are stored [default: bricks]
    #[arg(long, help_heading = ENCODING)]
    layout: Option<LayoutName>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Preset {
    /// Fast and small
    Default,
    /// The paper's: max-reduction, cutoff 3, 9 bits, flat
    Paper,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum StrategyName {
    LightestFirst,
    MaxOccurrence,
    MaxReduction,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LayoutName {
    Bricks,
    Flat,
}

impl Encoding {
    /// The options, if any was given.
    pub fn options(&self) -> Option<BuildOptions> {
        let mut options =
            if self.preset == Some(Preset::Paper) { BuildOptions::paper() } else { BuildOptions::default() };
        options.strategy = match self.strategy {
            None => options.strategy,
            Some(StrategyName::LightestFirst) => Strategy::LightestFirst,
            Some(StrategyName::MaxOccurrence) => Strategy::MaxOccurrence,
            Some(StrategyName::MaxReduction) => Strategy::MaxReduction,
        };
        options.layout = match self.layout {
            None => options.layout,
            Some(LayoutName::Bricks) => Layout::Bricks,
            Some(LayoutName::Flat) => Layout::Flat,
        };
        options.cutoff = self.cutoff.unwrap_or(options.cutoff);
        options.weight_bits = self.weight_bits.unwrap_or(options.weight_bits);
        (*self != Self::default()).then_some(options)
    }
}
