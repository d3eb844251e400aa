//! Which option chooses along each axis that is not x, y or z.

use super::{Array, Role};
use crate::ReadOptions;

/// What the positions along a further axis are taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// The segments of a probability map.
    Fractions,
    Channels,
    Times,
}

impl Array {
    /// The index and meaning of each axis that is not spatial and has more than one position. Roles must be settled.
    ///
    /// Axes that say what they are come first. Of the others, one holds channels and the next time points; a lone one
    /// holds time points if only a time is asked for. Filling in a missing choice for each axis changes no meaning.
    pub fn further_axes(&self, options: &ReadOptions) -> Vec<(usize, Meaning)> {
        let mut axes: Vec<_> = self.axes.iter().enumerate().collect();
        axes.retain(|(_, axis)| axis.length > 1 && !matches!(axis.role, Role::Space(_)));
        axes.sort_by_key(|(_, axis)| !matches!(axis.role, Role::Channel | Role::Time));
        let mut further = Vec::new();
        for (index, axis) in &axes {
            let has = |meaning| further.iter().any(|&(_, other)| other == meaning);
            let is_last = further.len() + 1 == axes.len();
            let wants_time = options.channel.is_none() && (options.time.is_some() || has(Meaning::Fractions));
            let meaning = match axis.role {
                Role::Time => Meaning::Times,
                _ if options.fractional.is_some() && !has(Meaning::Fractions) => Meaning::Fractions,
                Role::Channel => Meaning::Channels,
                _ if !has(Meaning::Times) && (has(Meaning::Channels) || is_last && wants_time) => {
                    Meaning::Times
                }
                _ => Meaning::Channels,
            };
            further.push((*index, meaning));
        }
        further
    }
}
