//! What each axis of an array means.

use super::{Array, Axis};
use crate::{
    ReadOptions,
    error::{Result, ensure},
};

/// What an axis means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// x, y or z: 0, 1 or 2.
    Space(usize),
    Channel,
    Time,
    /// Not spatial, but it could be channels or time.
    Extra,
    /// The file does not say; the array is taken as indexed (…, z, y, x).
    Unknown,
}

impl Role {
    /// The role that a name such as `"x"` or `"channel"` stands for.
    pub fn named(name: &str) -> Self {
        let name = name.to_ascii_lowercase();
        let word = name.split(['(', '[']).next().unwrap_or_default().trim().trim_end_matches(['^', '\'']);
        let bare = ["axis", "space", "dim"]
            .iter()
            .fold(word, |word, affix| word.strip_prefix(affix).or(word.strip_suffix(affix)).unwrap_or(word));
        // A unit or a remark may follow, as in `x_um`.
        match bare.split([' ', '_', '-']).find(|part| !part.is_empty()).unwrap_or_default() {
            "x" => Self::Space(0),
            "y" => Self::Space(1),
            "z" => Self::Space(2),
            "c" | "channel" | "channels" => Self::Channel,
            "t" | "time" => Self::Time,
            _ => Self::Unknown,
        }
    }
}

/// How far the roles of an array's axes are settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Roles {
    Open,
    /// By the file or by `--axes`.
    Named,
    /// By convention alone.
    Guessed,
}

impl Array {
    /// Gives every axis its final role, once. A reader calls this after it has named the axes that it can, and
    /// before it hands out sizes that belong to "z" or to "the spatial axes" and not to one stored axis.
    pub fn settle_roles(&mut self, options: &ReadOptions) -> Result<()> {
        if self.roles == Roles::Open {
            self.roles = assign(self.listed_axes(), options)?;
        }
        Ok(())
    }

    /// The axis that is x, y or z: 0, 1 or 2. Roles must be settled.
    pub fn spatial_axis(&mut self, which: usize) -> Option<&mut Axis> {
        assert!(self.roles != Roles::Open, "sizes are handed out after roles");
        self.axes.iter_mut().find(|axis| axis.role == Role::Space(which))
    }
}

fn assign(mut listed: Vec<&mut Axis>, options: &ReadOptions) -> Result<Roles> {
    if let Some(axes) = &options.axes {
        let sizes: Vec<u64> = listed.iter().map(|axis| axis.length).collect();
        listed.iter_mut().for_each(|axis| axis.role = Role::Extra);
        drop_single_axes(&mut listed, axes.0.len());
        ensure!(
            listed.len() == axes.0.len(),
            "{} {} does not name each axis of an array of sizes {sizes:?}",
            options.flags().axes,
            axes.0
        );
        for (axis, letter) in listed.into_iter().zip(axes.0.chars()) {
            axis.role = Role::named(&letter.to_string());
        }
        return Ok(Roles::Named);
    }
    let mut free: Vec<Role> =
        (0..3).map(Role::Space).filter(|&role| listed.iter().all(|axis| axis.role != role)).collect();
    listed.retain(|axis| axis.role == Role::Unknown);
    let guessed = !listed.is_empty() && !free.is_empty();
    listed.iter_mut().for_each(|axis| axis.role = Role::Extra);
    drop_single_axes(&mut listed, free.len());
    if listed.len() == free.len() + 2 {
        free.extend([Role::Channel, Role::Time]);
    }
    listed.into_iter().rev().zip(free).for_each(|(axis, role)| axis.role = role);
    Ok(if guessed { Roles::Guessed } else { Roles::Named })
}

/// Removes axes of length 1 while more than `wanted` are left: trailing ones first, then from the front.
fn drop_single_axes(listed: &mut Vec<&mut Axis>, wanted: usize) {
    while listed.len() > wanted {
        let last = Some(listed.len() - 1).filter(|&last| listed[last].length == 1);
        let Some(single) = last.or_else(|| listed.iter().position(|axis| axis.length == 1)) else { return };
        listed.remove(single);
    }
}
