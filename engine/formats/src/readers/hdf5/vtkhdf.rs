//! VTKHDF's ImageData.

use glam::{DMat3, DVec3};

use super::{File, file::text, may_be_asked, search};
use crate::{
    ReadOptions,
    array::{Access, Array, Axis, Role, Store},
    error::{Result, bail, ensure, invalid},
    readers::{
        choose::{self, Candidate},
        json::{floats, size},
    },
};

const POINTS: &str = "VTKHDF/PointData";
const CELLS: &str = "VTKHDF/CellData";

pub(super) fn open(file: &File, options: &ReadOptions) -> Result<Option<Array>> {
    if !file.has_group("VTKHDF") {
        return Ok(None);
    }
    let image = file.attributes("VTKHDF")?;
    // The first version has no Type.
    let kind = match text(&image["Type"]) {
        "" if image["WholeExtent"].is_null() => "UnstructuredGrid",
        "" => "ImageData",
        kind => kind,
    };
    if kind != "ImageData" {
        ensure!(
            options.dataset.is_some(),
            "a VTKHDF {kind} is not read, only ImageData: save one block, or use ParaView's Resample To Image"
        );
        return Ok(None);
    }
    let (mut candidates, mut warnings) = (Vec::new(), Vec::new());
    for group in [POINTS, CELLS].into_iter().filter(|group| file.has_group(group)) {
        for (name, dataset) in search::datasets(file, group, &mut warnings)? {
            // VTK's own bookkeeping, such as vtkGhostType.
            let unlikely = dataset.name().starts_with("vtk");
            candidates
                .extend(search::candidate(&name, &dataset).map(|found| Candidate { unlikely, ..found }));
        }
    }
    if options.dataset.is_some() && !candidates.iter().any(|candidate| may_be_asked(&candidate.name, options))
    {
        return Ok(None);
    }
    choose::scale(1, options)?;
    let name = choose::dataset(candidates, "point or cell arrays", options, &mut warnings)?;
    let mut array = file.array(&name)?;
    array.warnings.extend(warnings);

    let extent = floats(&image["WholeExtent"]).filter(|extent| extent.len() == 6);
    let extent = extent.ok_or_else(|| invalid!("the VTKHDF image has no valid WholeExtent"))?;
    let (spacing, per_cell) = (floats(&image["Spacing"]).unwrap_or_default(), name.starts_with(CELLS));
    let is_flat = [0, 1, 2].map(|which| extent[2 * which + 1] <= extent[2 * which]);
    let grid = [0, 1, 2].map(|which| {
        let (first, last, spacing) = (extent[2 * which], extent[2 * which + 1], spacing.get(which).copied());
        let is_between = per_cell && !is_flat[which];
        let offset = (first + if is_between { 0.5 } else { 0.0 }) * spacing.unwrap_or(1.0);
        let length = last - first + if is_between { 0.0 } else { 1.0 };
        Axis { spacing, offset, ..Axis::new(length as u64, Role::Space(which)) }
    });
    if let Some(origin) = floats(&image["Origin"]).and_then(|origin| origin.try_into().ok()) {
        array.origin = DVec3::from_array(origin);
    }
    if let Some(rows) = floats(&image["Direction"]).and_then(|rows| rows.try_into().ok()) {
        array.direction = DMat3::from_cols_array(&rows).transpose();
    }
    let steps = steps(file, &name, &array)?;
    on_grid(array, &grid, is_flat, steps).map(Some)
}

/// Where each time step lies along the slowest axis of the array `name`, if the file has steps.
fn steps(file: &File, name: &str, array: &Array) -> Result<Option<Vec<u64>>> {
    const MAX_STEPS: u64 = 1 << 22;
    let Some(count) = size(&file.attributes("VTKHDF/Steps")?["NSteps"]).filter(|&count| count > 0) else {
        return Ok(None);
    };
    ensure!(count <= MAX_STEPS, "{count} time steps are beyond the limit of {MAX_STEPS}");
    let path = name.replacen("VTKHDF/", "VTKHDF/Steps/", 1).replacen("Data/", "DataOffsets/", 1);
    let steps: Vec<u64> = match file.has_dataset(&path) {
        true => {
            file.numbers(&path)?.into_iter().take(count as usize).map(|offset| offset as i64 as u64).collect()
        }
        false => (0..count).collect(),
    };
    let stored = array.axes.last().map_or(0, |axis| axis.length);
    ensure!(
        steps.len() as u64 == count && steps.iter().all(|&step| step < stored),
        "the VTKHDF array {name:?} does not hold all of its {count} time steps"
    );
    Ok(Some(steps))
}

/// Matches an array's axes, which are (step, z, y, x, component), to the image's `grid`.
///
/// It may lack the steps and the components. Writers keep the axes along which the image is flat, leave them all
/// out, or leave out only the slowest.
fn on_grid(mut array: Array, grid: &[Axis; 3], is_flat: [bool; 3], steps: Option<Vec<u64>>) -> Result<Array> {
    let rank = array.axes.len() - usize::from(steps.is_some());
    let layouts: [Vec<usize>; 3] = [
        vec![0, 1, 2],
        (0..3).filter(|&which| !is_flat[which]).collect(),
        (0..3).filter(|&which| is_flat[which..].contains(&false)).collect(),
    ];
    let fits = |components: usize, layout: &[usize]| {
        let stored = array.axes[..rank].iter().skip(components).map(|axis| axis.length);
        components <= rank && stored.eq(layout.iter().map(|&which| grid[which].length))
    };
    let mut choices =
        [0, 1].into_iter().flat_map(|components| layouts.iter().map(move |layout| (components, layout)));
    let Some((components, layout)) = choices.find(|(components, layout)| fits(*components, layout)) else {
        bail!("the VTKHDF array does not have the size that the image's WholeExtent gives");
    };
    array.axes[..components].iter_mut().for_each(|axis| axis.role = Role::Channel);
    for (axis, &which) in array.axes[components..].iter_mut().zip(layout) {
        *axis = grid[which].clone();
    }
    if let Some(steps) = &steps {
        array.axes[rank] = Axis::new(steps.len() as u64, Role::Time);
    }
    let stored_axes = array.axes.len();
    array.axes.extend((0..3).filter(|which| !layout.contains(which)).map(|which| grid[which].clone()));
    let store = Stepped { inner: array.store, stored_axes, all_axes: array.axes.len(), steps };
    Ok(Array { store: Box::new(store), listed: (0..array.axes.len()).rev().collect(), ..array })
}

/// A dataset with axes of length 1 added at the slow end, and with its steps looked up.
struct Stepped {
    inner: Box<dyn Store>,
    stored_axes: usize,
    all_axes: usize,
    steps: Option<Vec<u64>>,
}

impl Store for Stepped {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        let (mut start, mut size) = (start[..self.stored_axes].to_vec(), size[..self.stored_axes].to_vec());
        let Some(steps) = &self.steps else { return self.inner.read(&start, &size, target) };
        let time = self.stored_axes - 1;
        let (first, count) = (start[time] as usize, std::mem::replace(&mut size[time], 1));
        for (target, &step) in target.chunks_mut(target.len() / count).zip(&steps[first..]) {
            start[time] = step;
            self.inner.read(&start, &size, target)?;
        }
        Ok(())
    }

    fn access(&self) -> Access {
        let Access::Chunks(mut shape) = self.inner.access() else { return Access::Random };
        shape.resize(self.all_axes, 1);
        Access::Chunks(shape)
    }

    fn is_sparse(&mut self, start: &[u64], size: &[u64]) -> Result<bool> {
        self.inner.is_sparse(&start[..self.stored_axes], &size[..self.stored_axes])
    }
}
