//! Groups, the tree of regions, and the image.

use std::time::Instant;

use mixgraph_formats::Steps;
use mixgraph_graph::Segmentation;
use mixgraph_image::ImageSource;
use mixgraph_vulkan::{Device, DeviceOptions};

use super::*;
use crate::{
    Opened,
    state::{
        groups::{SelectionTotals, Totals},
        recent::Recent,
        saving::Listing,
        session::Session,
        table::SegmentTable,
        tree::RegionTree,
    },
};

/// The cubes at the first of three time points. Each later one has lost the smallest.
fn session() -> Session {
    let opener = |source: &Source, _, _: &Progress| {
        let index =
            source.options.split([' ', '=']).next_back().and_then(|index| index.parse().ok()).unwrap_or(0);
        let ids = &CUBES.map(|cube| cube.0)[..4 - index as usize];
        let graph = graph_of(Geometry::new(SIZE), |voxel| {
            Some(id_at(voxel)).filter(|id| ids.contains(id)).unwrap_or(0)
        });
        Ok(Opened {
            steps: [Steps { index, count: 3, ..Steps::default() }, Steps::default()],
            ..Opened::new(graph)
        })
    };
    let mut options = DeviceOptions::default();
    options.validation = true;
    let mut session = Session::new(Device::new(&options).unwrap(), opener, Recent::load(None));
    session.open(Source::new("cubes"), Scene::default(), None);
    settled(&mut session);
    session
}

fn settled(session: &mut Session) -> &mut Document {
    session.finish_jobs(Instant::now());
    session.document.as_mut().unwrap()
}

fn ids(document: &Document) -> Vec<i128> {
    document.segments().segments().iter().map(|id| id.0).collect()
}

#[test]
fn a_selection_merges_into_its_largest_and_comes_apart_again() {
    let mut document = document_of(cubes());
    document.select(vec![0, 2, 4]);
    document.merge_selection();
    measure(&mut document);
    assert_eq!((ids(&document), &**document.selection()), (vec![0, 10, 11, 30], &vec![0, 2]));
    document.select(vec![2, 3]);
    let totals = Totals { members: 3, voxels: Some(512.0 + 64.0 + 8.0), mean_intensity: None };
    assert_eq!(SelectionTotals::default().of(&document), totals);

    document.end_gesture();
    document.unmerge_selection();
    assert_eq!((ids(&document), &**document.selection()), (vec![0, 10, 11, 30, 31], &vec![2, 3, 4]));
    document.undo();
    assert_eq!(ids(&document), [0, 10, 11, 30]);
    // The selection in between was a step too.
    document.undo();
    document.undo();
    assert_eq!((ids(&document).len(), document.has_unsaved_changes()), (5, false));
}

#[test]
fn a_groups_count_is_there_before_its_length() {
    let mut document = document_of(cubes());
    document.select(vec![3, 4]);
    document.merge_selection();
    while document.measures().is_none() {
        assert!(!document.segments().has_surfaces());
        document.update_measures();
    }
    assert_eq!(document.numbers("voxels").unwrap()[3], 72.0);
    measure(&mut document);
    let merged = graph_of(document.volume.geometry().clone(), |voxel| id_at(voxel).min(30));
    assert_eq!(document.numbers("length").unwrap()[3], merged.measures()[3].length);
}

#[test]
fn saved_groups_have_the_changes_and_keep_the_rows_of_absent_ids() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), session());
    let [table, saved] = ["table.csv", "saved.csv"].map(|name| folder.path().join(name));
    std::fs::write(&table, "id,group\n10,5\n30,5\n99,5\n").unwrap();
    session.set_merge_table(&table);
    let document = settled(&mut session);
    assert_eq!(ids(document), [0, 5, 11, 31]);
    document.select(vec![1, 3]);
    document.merge_selection();
    session.save_groups(saved.clone());
    settled(&mut session);
    assert_eq!(std::fs::read_to_string(&saved).unwrap(), "id,group\n10,5\n30,5\n31,5\n99,5\n");

    std::fs::write(&saved, "id,group\n10,5\n10,6\n").unwrap();
    session.set_merge_table(&saved);
    assert_eq!(ids(settled(&mut session)), [0, 5, 11]);
    assert!(session.messages.pop().unwrap().text.contains("line 3"));
}

#[test]
fn a_region_of_the_tree_sums_hides_and_colours_all_beneath_it() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), session());
    let table = folder.path().join("tree.csv");
    std::fs::write(&table, "id,name,parent\n1,All,\n10,Big,1\n3,Small,1\n30,Four,3\n31,Two,30\n7,Absent,1\n")
        .unwrap();
    session.add_table(&table);
    let document = settled(&mut session);
    let (catalog, mut tree) = (document.catalog().clone(), RegionTree::default());
    let hierarchy = catalog.hierarchy().unwrap();
    let small = hierarchy.regions()[2].id;
    document.recolor_region(small, [1, 2, 3]);
    document.set_region_visible(small, false);
    assert_eq!(alphas(document), [0.0, 1.0, 1.0, 0.0, 0.0]);

    tree.update(document, hierarchy, "");
    let sums = tree.sums(2);
    assert_eq!(tree.rows(), [0, 1, 2, 3]);
    assert_eq!((sums.segments, sums.shown, sums.volume, sums.color), (2, 0, 72.0, Some(([1, 2, 3], true))));
    tree.update(document, hierarchy, "two");
    assert_eq!(tree.rows(), [0, 2, 3, 4]);
}

#[test]
fn the_table_is_exported_as_it_is_filtered_with_the_images_intensities() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), session());
    let [image, exported] = ["image.raw", "segments.csv"].map(|name| folder.path().join(name));
    std::fs::write(&image, (0..32 * 32 * 16).map(|index| (index % 32) as u8).collect::<Vec<_>>()).unwrap();
    let mut source = ImageSource::new(image);
    source.options.raw = "32x32x16:uint8".parse().ok();
    session.set_image(source);
    let document = settled(&mut session);
    document.set_visible(&[3], false);
    let mut table = SegmentTable::default();
    (table.search, table.is_shown_only, table.descending) = ("1".into(), true, true);
    let listing = Listing::new(document, table.rows(document));
    session.export_segments(exported.clone(), listing);
    settled(&mut session);

    let text = std::fs::read_to_string(exported).unwrap();
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let mean = rows[0].iter().position(|&title| title == "mean_intensity").unwrap();
    let found: Vec<_> = rows[1..].iter().map(|row| [row[0], row[mean]]).collect();
    assert_eq!(found, [["31", "24.5"], ["11", "23.5"], ["10", "7.5"]]);
}

#[test]
fn a_step_in_time_keeps_the_camera_the_rules_and_undo() {
    let mut session = session();
    let document = settled(&mut session);
    document.set_visible(&[2], false);
    let mut camera = document.camera();
    camera.eye += DVec3::X;
    document.set_camera(camera);
    session.step_to(0, 1);
    session.step_to(0, 2);
    session.step_to(0, 3);

    let document = settled(&mut session);
    assert_eq!((ids(document), alphas(document)), (vec![0, 10, 11], vec![0.0, 1.0, 0.0]));
    assert!(document.camera() == camera && document.has_unsaved_changes());
    document.undo();
    assert_eq!((alphas(document), session.step_indices()), (vec![0.0, 1.0, 1.0], [2, 0]));
}
