//! Which part of an array is the volume, and where it lies in the world.

use mixgraph_volume::Geometry;

use super::{Array, Axis, Meaning, Role, Roles, byte_count, lengths, place::place};
use crate::{
    ReadOptions,
    error::{Result, bail, ensure},
    options::Wanted,
};

/// The longest axis of a volume, after any region is cut.
const MAX_EDGE: u64 = 1 << 24;
/// The most voxels in a volume, after any region is cut.
const MAX_VOXELS: u64 = 1 << 48;
/// The most channels of a probability map.
const MAX_FRACTIONS: u64 = 1 << 14;

/// The box of an array that is to be read.
pub(super) struct Selection {
    pub start: Vec<u64>,
    pub size: Vec<u64>,
    /// The array axis that is x, y and z. An absent one is a single voxel thick.
    pub spatial: [Option<usize>; 3],
    /// The array axis whose positions are segments, in a probability map.
    pub fractions: Option<usize>,
    pub channel: u64,
    pub geometry: Geometry,
}

impl Selection {
    pub fn new(array: &mut Array, options: &ReadOptions) -> Result<Self> {
        byte_count(&lengths(&array.axes), array.encoding.bytes())?;
        array.settle_roles(options)?;
        let (guessed, flags) = (array.roles == Roles::Guessed, options.flags());
        let axes = &array.axes;
        let spatial = [0, 1, 2].map(|which| axes.iter().position(|axis| axis.role == Role::Space(which)));
        let (mut start, mut size) = (vec![0; axes.len()], vec![1; axes.len()]);

        let mut fractions = None;
        let (mut channel, mut time) = (options.channel, options.time);
        let mut picked_channel = 0;
        let others = array.further_axes(options);
        let hint = match spatial[2].is_none_or(|z| axes[z].length == 1) {
            true if others.len() == 1 && !guessed => {
                format!("; if they are really slices, say so with {}", flags.axes)
            }
            _ if guessed => {
                format!("; if the last three axes are not z, y and x, name them with {}", flags.axes)
            }
            _ => String::new(),
        };
        let or_map = if options.wanted == Wanted::Labels {
            ", or read a probability map with --fractional"
        } else {
            ""
        };
        for &(index, meaning) in &others {
            let axis = &axes[index];
            if meaning == Meaning::Fractions {
                ensure!(
                    axis.length <= MAX_FRACTIONS,
                    "{} channels are beyond the limit of {MAX_FRACTIONS}",
                    axis.length
                );
                (fractions, size[index]) = (Some(index), axis.length);
                continue;
            }
            let is_time = meaning == Meaning::Times;
            let (choice, option, what) = if is_time {
                (time.take(), flags.time, "time points")
            } else {
                (channel.take(), flags.channel, "channels")
            };
            let choices = format!("{} {what} ({})", axis.length, describe_positions(axis));
            match choice {
                Some(choice) if choice < axis.length => start[index] = choice,
                Some(choice) => bail!("{option} {choice} is out of range: there are {choices}"),
                None if is_time => bail!("it holds {choices}: pick one with {option} N{hint}"),
                None if axis.role == Role::Channel => {
                    bail!("it holds {choices}: pick one with {option} N{or_map}{hint}")
                }
                None => bail!(
                    "it holds {} volumes ({}) along a further axis: pick one with {} N or {} N{or_map}{hint}",
                    axis.length,
                    describe_positions(axis),
                    flags.channel,
                    flags.time
                ),
            }
            if !is_time {
                picked_channel = start[index];
            }
        }
        if let Some(full_scale) = options.fractional {
            ensure!(
                full_scale.is_normal() && full_scale > 0.0,
                "--fractional needs a positive full scale, such as 1 or 100"
            );
            ensure!(channel.is_none(), "--fractional reads all channels, so --channel cannot be given too");
        }
        for (left, option, what) in [(channel, flags.channel, "channel"), (time, flags.time, "time point")] {
            if let Some(choice @ 1..) = left {
                bail!("{option} {choice} is out of range: there is only one {what}");
            }
        }

        if guessed && !others.is_empty() {
            let warning = "the file does not name its axes, so the last three are taken as z, y and x";
            array.warnings.push(format!("{warning}; {} says otherwise", flags.axes));
        }

        let mut geometry = place(array, options)?;
        let whole = geometry.size;
        let region = options.roi.clone().map_or(whole.map(|edge| 0..edge), |roi| roi.0);
        for (which, range) in region.iter().enumerate() {
            let [x, y, z] = whole;
            ensure!(
                !range.is_empty() && range.end <= whole[which],
                "--roi {}:{} along {} is not within the volume, which is 0:{x},0:{y},0:{z}",
                range.start,
                range.end,
                ["x", "y", "z"][which]
            );
            geometry.size[which] = range.end - range.start;
            geometry.origin += geometry.direction.col(which) * geometry.spacing[which] * range.start as f64;
            if let Some(index) = spatial[which] {
                (start[index], size[index]) = (range.start, geometry.size[which]);
            }
        }
        let [x, y, z] = geometry.size;
        ensure!(
            x.max(y).max(z) <= MAX_EDGE && geometry.voxel_count() <= MAX_VOXELS,
            "{x} x {y} x {z} voxels are too large: the limit is 2^24 along an axis and 2^48 in all; cut a box out \
             with --roi"
        );
        Ok(Self { start, size, spatial, fractions, channel: picked_channel, geometry })
    }
}

pub(super) fn describe_positions(axis: &Axis) -> String {
    if axis.names.len() as u64 != axis.length || axis.names.iter().all(String::is_empty) {
        return format!("0 to {}", axis.length - 1);
    }
    let named: Vec<String> =
        axis.names.iter().enumerate().map(|(at, name)| format!("{at}: {name:?}")).collect();
    named.join(", ")
}
