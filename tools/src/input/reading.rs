//! The options that say how an input is read.

use anyhow::{Result, bail};
use clap::Args;
use mixgraph_formats::{Axes, RawLayout, ReadOptions, Roi, Unit, VoxelSize};

use crate::values::{index, positive};

#[derive(Args, Clone, Default)]
#[group(skip)]
pub(super) struct Reading {
    /// The dataset, array or label set, where the file holds several
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub dataset: Option<String>,

    /// The channel or layer, from 0
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = index, help_heading = READING)]
    pub channel: Option<u64>,

    /// The time point, from 0
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = index, help_heading = READING)]
    time: Option<u64>,

    /// The level of a pyramid, from 0 [default: the finest]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = index, help_heading = READING)]
    scale: Option<u64>,

    /// What the array's axes mean, such as xyz or czyx
    #[arg(long, value_name = "LETTERS", help_heading = READING)]
    axes: Option<Axes>,

    /// Voxel edge lengths, in place of the file's; they may have a unit, as in 4,4,40nm
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, help_heading = READING)]
    pub spacing: Option<VoxelSize>,

    /// The unit of length, such as nm, um or mm, where the file gives none or a wrong one
    #[arg(long, value_name = "UNIT", help_heading = READING)]
    pub unit: Option<Unit>,

    /// Read headerless samples, such as 512x512x256:uint16
    #[arg(long, value_name = "XxYxZ:TYPE", allow_hyphen_values = true, help_heading = READING)]
    raw: Option<RawLayout>,

    /// Read only this half-open box of voxels
    #[arg(long, value_name = "x0:x1,y0:y1,z0:z1", allow_hyphen_values = true, help_heading = READING)]
    pub roi: Option<Roi>,

    /// Read a 4D probability map in which this value is a whole voxel; its shares are kept to 16 bits
    #[arg(long, value_name = "FULL_SCALE", allow_negative_numbers = true, value_parser = positive, help_heading = READING)]
    fractional: Option<f64>,
}

const READING: &str = "Reading options";

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.dataset, options.axes, options.roi) =
            (self.dataset.clone(), self.axes.clone(), self.roi.clone());
        (options.channel, options.time, options.scale) = (self.channel, self.time, self.scale);
        (options.raw, options.fractional) = (self.raw, self.fractional);
        options.unit = self.unit.clone().or_else(|| self.spacing.as_ref()?.unit.clone());
        options.spacing = self
            .spacing
            .as_ref()
            .map(|size| options.unit.as_ref().map_or(size.spacing, |unit| size.spacing_in(unit)));
        options
    }

    /// Refuses the options that choose within another program's file.
    pub fn refuse_file_options(&self, input: &str) -> Result<()> {
        let beyond_first = |index: Option<u64>| index.is_some_and(|index| index > 0);
        let given = [
            ("--dataset", self.dataset.is_some()),
            ("--channel", beyond_first(self.channel)),
            ("--time", beyond_first(self.time)),
            ("--scale", beyond_first(self.scale)),
            ("--axes", self.axes.is_some()),
            ("--raw", self.raw.is_some()),
            ("--fractional", self.fractional.is_some()),
        ];
        match given.iter().find(|(_, given)| *given) {
            Some((option, _)) => {
                bail!(
                    "{option} does not apply to {input}; of the reading options, --roi, --spacing and --unit do"
                )
            }
            None => Ok(()),
        }
    }
}
