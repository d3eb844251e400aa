//! Which of a document's measures are there, and which are to be taken.

use mixgraph_graph::{Measure, Merged, SegmentMeasures, Segmentation};
use mixgraph_image::Image;
use mixgraph_volume::Progress;

use super::{document::Document, measuring::Work};

/// An image, or the surfaces of groups, are measured unasked while neither it nor the labels have more voxels than this.
const MOST_UNASKED_VOXELS: u64 = 1 << 30;

impl Document {
    /// The measures, once they are there. Some of a group's [come later](Self::has_measure).
    pub fn measures(&self) -> Option<&[SegmentMeasures]> {
        matches!(self.measuring.sums, Work::Done).then(|| self.segments.sums(&Progress::default()).ok())?
    }

    pub fn has_measure(&self, measure: Measure) -> bool {
        self.measures().is_some() && (self.segments.has_surfaces() || !Merged::needs_surfaces(measure))
    }

    fn are_surfaces_wanted(&self) -> bool {
        let is_allowed = self.measuring.are_surfaces_asked_for
            || self.volume.geometry().voxel_count() <= MOST_UNASKED_VOXELS;
        is_allowed && self.measures().is_some() && !self.segments.groups().is_trivial()
    }

    /// Whether the groups' areas and lengths wait for [`measure_surfaces`](Self::measure_surfaces).
    pub fn are_surfaces_unasked(&self) -> bool {
        self.measures().is_some() && !self.segments.has_surfaces() && !self.are_surfaces_wanted()
    }

    /// Has the areas and lengths of groups measured from now on, in a volume of any size.
    pub fn measure_surfaces(&mut self) {
        self.measuring.are_surfaces_asked_for = true;
    }

    /// Whether the image's measures are there.
    pub fn has_intensities(&self) -> bool {
        self.catalog.image().is_some_and(Image::has_intensities)
    }

    /// The image, if it is to be measured.
    fn image_to_measure(&self) -> Option<&Image> {
        let voxels = |image: &Image| {
            image.sizes()[0].iter().product::<u64>().max(self.volume.geometry().voxel_count())
        };
        self.catalog
            .image()
            .filter(|image| self.measuring.is_image_asked_for || voxels(image) <= MOST_UNASKED_VOXELS)
    }

    /// Has an image of any size measured.
    pub fn measure_image(&mut self) {
        (self.measuring.intensities, self.measuring.is_image_asked_for) = (Work::Due, true);
    }

    /// The share of the image that has been measured, while that is under way.
    pub fn intensity_progress(&self) -> Option<f32> {
        if let Work::UnderWay(task) = &self.measuring.intensities {
            Some(task.progress.current().1)
        } else {
            None
        }
    }

    pub fn is_measuring(&self) -> bool {
        self.measuring.sums.is_busy()
            || self.are_surfaces_wanted() && self.measuring.surfaces.is_busy()
            || self.image_to_measure().is_some() && self.measuring.intensities.is_busy()
    }

    /// Takes in what has been measured, and starts what is due.
    pub fn update_measures(&mut self) {
        let (segments, image) = (&self.segments, self.image_to_measure().cloned());
        let sums = self.measuring.sums.update(|| {
            let segments = segments.clone();
            move |progress: &Progress| Ok(segments.sums(progress).map(drop)?)
        });
        let surfaces = self.are_surfaces_wanted().then(|| {
            self.measuring.surfaces.update(|| {
                let segments = segments.clone();
                move |progress: &Progress| Ok(segments.measures(progress).map(drop)?)
            })
        });
        let intensities = image.and_then(|image| {
            self.measuring.intensities.update(|| {
                let segments = segments.clone();
                move |progress: &Progress| Ok(image.intensities(&*segments, progress).map(drop)?)
            })
        });
        let problems = [sums, surfaces.flatten(), intensities].into_iter().flatten();
        self.problems.extend(problems.map(|error| format!("the segments cannot be measured: {error:#}")));
    }
}
