//! A query's counts as rows of CSV or JSON, or as columns for another program.

use std::io::{self, Write};

use glam::DVec2;
use mixgraph_formats::table::{Cell, csv_row};
use mixgraph_graph::{Graph, Histogram, SegmentCount};
use mixgraph_scene::{Catalog, Hierarchy};
use mixgraph_volume::SegmentId;

use super::{Counting, Request};
use crate::{
    columns::{self, Columns},
    json::{json_members, json_rows},
};

pub(super) struct Report<'a> {
    pub query: &'a Counting,
    pub graph: &'a Graph,
    pub catalog: &'a Catalog,
    /// If its regions are listed.
    pub hierarchy: Option<&'a Hierarchy>,
    pub requests: &'a [Request],
}

struct Row<'a> {
    id: SegmentId,
    voxels: f64,
    sigma: f64,
    name: &'a str,
    parent: Option<SegmentId>,
}

impl<'a> Report<'a> {
    /// The regions of the hierarchy if they are listed, and then the segments that are none.
    fn rows(&self, histogram: &Histogram) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        if let Some(hierarchy) = self.hierarchy {
            let counts =
                histogram.counts.iter().map(|count| (count.id, DVec2::new(count.voxels, count.sigma)));
            let (regions, totals) =
                (hierarchy.regions(), hierarchy.totals(counts, |total, count| *total += count));
            rows.extend(regions.iter().zip(totals).map(|(region, DVec2 { x: voxels, y: sigma })| Row {
                id: region.id,
                voxels,
                sigma,
                name: &region.name,
                parent: region.parent.map(|parent| regions[parent as usize].id),
            }));
        }
        let others = histogram
            .counts
            .iter()
            .filter(|count| self.hierarchy.is_none_or(|all| all.place_of(count.id).is_none()));
        rows.extend(others.map(|&SegmentCount { id, source, voxels, sigma, .. }| Row {
            id,
            voxels,
            sigma,
            name: &self.catalog.names()[source.0 as usize],
            parent: None,
        }));
        rows
    }

    /// The columns' titles. `has_box` adds the two that say which box of a list a row is about.
    fn titles(&self, has_box: bool) -> impl Iterator<Item = &'static str> {
        ["id", "voxels"]
            .into_iter()
            .chain(self.query.estimate.then_some("sigma"))
            .chain(["share", "volume", "name"])
            .chain(self.hierarchy.map(|_| "parent_region"))
            .chain(["box", "box_name"].into_iter().filter(move |_| has_box))
    }

    /// The cells of one region's rows, under the [`titles`](Self::titles).
    fn cells(
        &self,
        index: usize,
        histogram: &Histogram,
        has_box: bool,
    ) -> impl Iterator<Item = impl Iterator<Item = Cell<'a>>> {
        let box_cells = [Cell::Number(index as f64), Cell::Text(&self.requests[index].name)];
        self.rows(histogram).into_iter().map(move |Row { id, voxels, sigma, name, parent }| {
            let (share, volume) =
                (voxels / histogram.voxels as f64, voxels * self.graph.geometry().voxel_volume());
            let numbers = [Some(voxels), self.query.estimate.then_some(sigma), Some(share), Some(volume)];
            let parent = self.hierarchy.map(|_| parent.map_or(Cell::Number(f64::NAN), Cell::Id));
            [Cell::Id(id)]
                .into_iter()
                .chain(numbers.into_iter().flatten().map(Cell::Number))
                .chain([Cell::Text(name)])
                .chain(parent)
                .chain(box_cells.into_iter().filter(move |_| has_box))
        })
    }

    pub fn collect(&self, columns: &mut Columns, index: usize, histogram: &Histogram) {
        let has_box = self.query.boxes.is_some();
        if index == 0 {
            *columns = columns::with_titles(self.titles(has_box));
        }
        self.cells(index, histogram, has_box).for_each(|row| columns::add_row(columns, row));
    }

    /// Writes one region's rows, with the start of the output before the first and its end after the last.
    pub fn write(&self, output: &mut dyn Write, index: usize, histogram: &Histogram) -> io::Result<()> {
        let (request, estimate) = (&self.requests[index], self.query.estimate);
        if !self.query.json {
            let has_box = self.query.boxes.is_some();
            if index == 0 {
                csv_row(output, self.titles(has_box).map(Cell::Text))?;
            }
            return self.cells(index, histogram, has_box).try_for_each(|row| csv_row(output, row));
        }

        if index == 0 {
            write!(output, "{{")?;
            json_members(output, [("unit", Cell::Text(&self.graph.geometry().unit))])?;
            write!(output, ", \"exact\": {}, \"regions\": [", !estimate)?;
        }
        let (region, bounds) = (request.region.to_string(), histogram.bounds.to_string());
        write!(output, "{}\n{{", if index == 0 { "" } else { "," })?;
        let texts = [
            ("region", Cell::Text(&region)),
            ("name", Cell::Text(&request.name)),
            ("bounds", Cell::Text(&bounds)),
        ];
        json_members(output, texts)?;
        write!(
            output,
            ", \"clipped\": {}, \"voxels\": {}, \"segments\": ",
            histogram.clipped, histogram.voxels
        )?;
        json_rows(output, &self.titles(false).collect::<Vec<_>>(), self.cells(index, histogram, false))?;
        write!(output, "}}{}", if index + 1 == self.requests.len() { "\n]}\n" } else { "" })
    }
}
