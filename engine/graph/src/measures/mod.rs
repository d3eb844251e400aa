//! The size, place and shape of each segment.

mod axes;
pub(crate) mod contacts;
mod extents;
mod moments;
mod scalar;
mod sums;
mod surface;
mod unions;

use std::{convert::Infallible, f64::consts::PI};

use glam::{DVec3, U64Vec3};
use mixgraph_volume::{Geometry, SegmentId};
use rayon::prelude::*;

pub(crate) use self::{
    axes::principal_axes,
    extents::{Ruler, extend_in},
    sums::{Sums, sums_in},
};
pub use self::{
    scalar::{Measure, UnknownMeasure},
    unions::Unions,
};
use crate::{
    MixtureGraph, VoxelBox,
    query::{Block, Finest, Unmixer},
};

/// Work is shared out in tiles that are the cells of this level.
pub(crate) const TILE_LEVEL: u32 = 5;

/// The measures of one segment, in world space and in the volume's unit of length.
///
/// In a fractional volume, each voxel counts by the segment's share of it. [`get`](Self::get) gives these and
/// the measures derived from them as single numbers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SegmentMeasures {
    /// The segment.
    pub id: SegmentId,
    /// How many voxels it has.
    pub voxels: f64,
    /// Its physical volume.
    pub volume: f64,
    /// The area of the smooth surface that its voxels sample, closed where the volume cuts it.
    pub surface_area: f64,
    /// Its centre of mass.
    pub centroid: DVec3,
    /// The smallest box of voxels that holds it.
    pub bounds: VoxelBox,
    /// The least coordinates of the corners of `bounds`.
    pub min: DVec3,
    /// The greatest coordinates of the corners of `bounds`.
    pub max: DVec3,
    /// Its principal axes, from the longest to the shortest: a right-handed orthonormal frame. The first two
    /// point towards +z, or failing that +y, or failing that +x.
    pub axes: [DVec3; 3],
    /// The standard deviation of its mass along each of `axes`.
    pub spread: [f64; 3],
    /// Its extent along the first of `axes`.
    pub length: f64,
}

/// The two measures that do not follow from a segment's sums.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Surface {
    pub area: f64,
    pub length: f64,
}

impl SegmentMeasures {
    pub(crate) fn new(
        id: SegmentId,
        (sums, Surface { area: surface_area, length }): (&Sums, Surface),
        geometry: &Geometry,
    ) -> Self {
        let world_from_voxel = geometry.world_from_voxel();
        let (mean, axes, variances) = sums.mean_and_axes(geometry);
        let bounds = sums.bounds();
        let (mut min, mut max) = (DVec3::INFINITY, DVec3::NEG_INFINITY);
        Block::whole([2; 3]).for_each(|side| {
            let corner = U64Vec3::from(bounds.start) + U64Vec3::from(side) * U64Vec3::from(bounds.size());
            let corner = world_from_voxel.transform_point3(corner.as_dvec3());
            (min, max) = (min.min(corner), max.max(corner));
        });
        Self {
            id,
            voxels: sums.voxels(),
            volume: sums.voxels() * geometry.voxel_volume(),
            surface_area,
            centroid: world_from_voxel.transform_point3(mean),
            bounds: bounds.into(),
            min,
            max,
            axes,
            spread: variances.map(f64::sqrt),
            length,
        }
    }

    /// One measure as a number.
    pub fn get(&self, measure: Measure) -> f64 {
        let [axis, ..] = self.axes;
        let ratio = |above: f64, below: f64| if below > 0.0 { above / below } else { 0.0 };
        let equivalent_diameter = || (6.0 * self.volume / PI).cbrt();
        match measure {
            Measure::Voxels => self.voxels,
            Measure::Volume => self.volume,
            Measure::CentroidX => self.centroid.x,
            Measure::CentroidY => self.centroid.y,
            Measure::CentroidZ => self.centroid.z,
            Measure::SurfaceArea => self.surface_area,
            Measure::Length => self.length,
            Measure::Diameter => ratio(4.0 * self.volume, PI * self.length).sqrt(),
            Measure::EquivalentDiameter => equivalent_diameter(),
            Measure::Elongation => ratio(self.spread[0], self.spread[1]),
            Measure::Flatness => ratio(self.spread[1], self.spread[2]),
            Measure::Sphericity => ratio(PI * equivalent_diameter().powi(2), self.surface_area).min(1.0),
            Measure::Azimuth => axis.y.atan2(axis.x).to_degrees(),
            Measure::Inclination => axis.truncate().length().atan2(axis.z).to_degrees(),
            Measure::AxisX => axis.x,
            Measure::AxisY => axis.y,
            Measure::AxisZ => axis.z,
            Measure::MinX => self.min.x,
            Measure::MinY => self.min.y,
            Measure::MinZ => self.min.z,
            Measure::MaxX => self.max.x,
            Measure::MaxY => self.max.y,
            Measure::MaxZ => self.max.z,
        }
    }
}

impl MixtureGraph {
    /// The measures of every segment, in the order of [`segments`](Self::segments).
    ///
    /// The first call computes them in parallel, and later ones return at once.
    pub fn measures(&self) -> &[SegmentMeasures] {
        // Not `get_or_init`: a worker that waits inside it may steal a job that asks for the measures too.
        self.cache.measures.get().unwrap_or_else(|| {
            let (Ok(survey), mut measures) =
                (Survey::of(self, self.geometry(), self.segments.len()), Vec::new());
            survey.measures(&self.segments, self.geometry(), &mut measures);
            self.cache.measures.get_or_init(|| measures)
        })
    }

    /// Visits the sums and the surface of each source in turn. Only groups need these, so they are kept from then on.
    pub(crate) fn for_each_sum(&self, visit: impl FnMut(&Sums, Surface)) {
        let survey = self.cache.survey.get().unwrap_or_else(|| {
            let Ok(survey) = Survey::of(self, self.geometry(), self.segments.len());
            self.cache.survey.get_or_init(|| survey)
        });
        survey.for_each(visit);
    }
}

/// A volume that can be visited in tiles of up to a cell of [`TILE_LEVEL`].
pub(crate) trait Tiled: Sync {
    type Voxels: Finest;
    type Error;

    fn unmixer(&self) -> Unmixer<'_>;

    /// Whether its voxels are mixtures.
    fn is_fractional(&self) -> bool {
        false
    }

    /// Visits the tiles that touch `region`, and perhaps a few more, in parallel. Each thread has a state
    /// from `start`. With `has_margin`, the voxels that it is given reach at least a brick beyond the tile.
    fn for_each_tile<S>(
        &self,
        region: &Block,
        has_margin: bool,
        start: impl Fn() -> S + Sync + Send,
        visit: impl Fn(&mut S, &Self::Voxels, &Block) + Sync + Send,
    ) -> Result<(), Self::Error>;
}

impl Tiled for MixtureGraph {
    type Voxels = Self;
    type Error = Infallible;

    fn unmixer(&self) -> Unmixer<'_> {
        Unmixer::new(self)
    }

    fn is_fractional(&self) -> bool {
        self.info.fractional
    }

    fn for_each_tile<S>(
        &self,
        region: &Block,
        _: bool,
        start: impl Fn() -> S + Sync + Send,
        visit: impl Fn(&mut S, &Self, &Block) + Sync + Send,
    ) -> Result<(), Infallible> {
        let volume = Block::whole(self.geometry().size);
        let grid = region.coarser(TILE_LEVEL);
        let tiles = (0..grid.count())
            .into_par_iter()
            .map(|tile| Block::below(grid.cell(tile), TILE_LEVEL).within(&volume));
        tiles.for_each_init(start, |state, tile| visit(state, self, &tile));
        Ok(())
    }
}

/// The area of one unit of a segment's exposure.
pub(crate) fn area_unit(geometry: &Geometry) -> f64 {
    surface::Stencil::new(geometry).unit
}

/// What two passes over the voxels find of each source. All measures follow from it.
pub(crate) struct Survey {
    sums: Vec<Sums>,
    area_unit: f64,
    lengths: Vec<f64>,
}

impl Survey {
    pub fn of<T: Tiled>(volume: &T, geometry: &Geometry, sources: usize) -> Result<Self, T::Error> {
        let all = Block::whole(geometry.size);
        let sums = sums_in(volume, geometry, &all, sources)?;
        let rulers: Vec<Ruler> = sums.par_iter().map(|sums| Ruler::new(sums, geometry)).collect();
        extend_in(volume, &all, &rulers)?;
        Ok(Self { sums, area_unit: area_unit(geometry), lengths: rulers.iter().map(Ruler::length).collect() })
    }

    /// Visits the sums and the surface of each source in turn.
    pub fn for_each(&self, mut visit: impl FnMut(&Sums, Surface)) {
        (0..self.sums.len()).map(|source| self.get(source)).for_each(|(sums, surface)| visit(sums, surface));
    }

    fn get(&self, source: usize) -> (&Sums, Surface) {
        let sums = &self.sums[source];
        (sums, Surface { area: sums.exposure() * self.area_unit, length: self.lengths[source] })
    }

    /// Appends the measures of all sources.
    pub fn measures(&self, ids: &[SegmentId], geometry: &Geometry, measures: &mut Vec<SegmentMeasures>) {
        measures.par_extend(
            ids.par_iter()
                .enumerate()
                .map(|(source, &id)| SegmentMeasures::new(id, self.get(source), geometry)),
        );
    }
}
