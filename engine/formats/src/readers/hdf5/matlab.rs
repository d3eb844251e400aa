//! The variables of MATLAB 7.3, whose datasets list a matrix's sizes in reverse.

use hdf5_reader::Dataset;
use serde_json::Value;

use crate::{ReadOptions, array::Array};

/// Whether a dataset is text or a part of an object, both of which MATLAB stores as numbers.
pub(super) fn is_bookkeeping(name: &str, dataset: &Dataset) -> bool {
    let class = dataset.attribute("MATLAB_class").and_then(|class| class.read_string());
    name.starts_with("#subsystem#/") || class.is_ok_and(|class| class == "char")
}

/// Says how a MATLAB variable is read, since MATLAB's own functions differ in which index they take as x.
pub(super) fn describe(array: &mut Array, own: &Value, options: &ReadOptions) {
    if own["MATLAB_class"].is_null() {
        return;
    }
    array.can_hold_spacing = false;
    if options.axes.is_none() {
        let swapped = &"tczxy"[5 - array.axes.len().clamp(2, 5)..];
        array.warnings.push(format!(
            "MATLAB's first index is read as x, as niftiwrite takes it; its image functions show that index as y, \
             which {} {swapped} does too", options.flags().axes
        ));
    }
}
