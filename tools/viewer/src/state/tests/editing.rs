use mixgraph_scene::{Coloring, Mapping, TableSource};

use super::*;
use crate::state::{
    actions::Effect,
    plot::{Binning, Scale},
    table::{SegmentTable, SortKey},
};

#[test]
fn recolouring_the_same_segments_again_adds_no_rule() {
    let mut document = document_of(cubes());
    document.recolor(&[1], [1, 2, 3]);
    document.set_visible(&[2], false);
    document.active_rule = Some(1);
    document.recolor(&[1], [4, 5, 6]);
    let titles: Vec<_> = document.scene().rules.iter().map(|rule| rule.title.as_str()).collect();
    assert_eq!((titles, document.active_rule), (vec!["Hidden", ""], Some(0)));
    assert_eq!(document.colors()[1].srgb, [4, 5, 6]);
}

#[test]
fn hiding_isolating_and_ghosting_undo_and_redo_step_by_step() {
    let mut document = document_of(cubes());
    let ghost = mixgraph_scene::Color::glass([0; 3]).alpha;
    type Action = fn(&mut Document);
    let steps: [(Action, [f32; 5]); 9] = [
        (|document| document.select(vec![1]), [0.0, 1.0, 1.0, 1.0, 1.0]),
        (Document::toggle_hidden, [0.0, 0.0, 1.0, 1.0, 1.0]),
        (|document| document.set_visible(&[2], false), [0.0, 0.0, 0.0, 1.0, 1.0]),
        (|document| document.select(vec![3]), [0.0, 0.0, 0.0, 1.0, 1.0]),
        (|document| document.isolate(true), [0.0, 0.0, 0.0, 1.0, ghost]),
        (|document| document.toggle_selected(1), [0.0, 0.0, 0.0, 1.0, ghost]),
        (|document| document.isolate(false), [0.0, 1.0, 0.0, 1.0, 0.0]),
        (|document| document.recolor(&[3], [1, 2, 3]), [0.0, 1.0, 0.0, 1.0, 0.0]),
        (Document::show_all, [0.0, 1.0, 1.0, 1.0, 1.0]),
    ];
    let state = |document: &Document| (document.colors().clone(), document.selection().clone());
    let mut states = vec![state(&document)];
    for (number, (action, expected)) in steps.into_iter().enumerate() {
        action(&mut document);
        document.end_gesture();
        assert_eq!(alphas(&document), expected, "step {number}");
        states.push(state(&document));
    }
    assert!(ghost > 0.0 && ghost < 0.1);
    assert_eq!((document.scene().rules.len(), document.colors()[3].srgb), (1, [1, 2, 3]));
    for expected in states.iter().rev().skip(1) {
        document.undo();
        assert_eq!(state(&document), *expected);
    }
    assert!(!document.has_unsaved_changes() && document.history()[0].is_none());
    for expected in &states[1..] {
        document.redo();
        assert_eq!(state(&document), *expected);
    }
}

#[test]
fn a_brush_is_followed_during_its_drag_and_undone_as_one() {
    let mut document = document_of(cubes());
    for (most, expected) in [(10.0, [0.0, 0.0, 0.0, 0.0, 1.0]), (600.0, [0.0, 0.0, 1.0, 1.0, 1.0])] {
        document.brush_ranges(&[("voxels", [most, 1.0])], Effect::Isolate);
        assert_eq!(alphas(&document), expected);
    }
    document.end_gesture();
    document.brush_ranges(&[("centroid_x", [116.0, f64::INFINITY])], Effect::Isolate);
    assert_eq!((alphas(&document), document.scene().rules.len()), (vec![0.0, 0.0, 1.0, 0.0, 1.0], 1));
    assert_eq!(document.matched_by(document.brush().unwrap().1), [2, 4]);
    document.set_brush_effect(Effect::Hide);
    assert_eq!(alphas(&document), [0.0, 1.0, 0.0, 1.0, 0.0]);
    document.clear_brush(&["voxels", "centroid_x"]);
    assert!(document.scene().rules.is_empty());
    (0..3).for_each(|_| document.undo());
    assert_eq!(alphas(&document), [0.0, 0.0, 1.0, 1.0, 1.0]);
    document.undo();
    assert!(document.scene().rules.is_empty());
}

#[test]
fn a_refused_edit_changes_nothing_and_says_why() {
    let mut document = document_of(cubes());
    document.edit("table", |scene| scene.tables.push(TableSource::new("absent.csv")));
    document.brush_ranges(&[("weight", [0.0, 1.0])], Effect::Hide);
    assert!(document.problems[0].contains("absent.csv") && document.problems[1].contains("weight"));
    assert!(!document.has_unsaved_changes() && document.history() == [None; 2] && document.brush().is_none());
}

#[test]
fn plots_and_the_legend_span_the_segments_but_not_the_background() {
    let mut document = document_of(cubes());
    document.set_visible(&[2], false);
    document.color_all("All", Coloring::Mapped(Mapping::new("voxels")));
    let parts = super::figure::settled(&mut document).shown_figure(true).legend.parts;
    assert!(matches!(parts[..], [mixgraph_scene::Part::Scale { range: [8.0, 1728.0], .. }]), "{parts:?}");
    let values = document.numbers("voxels").unwrap();
    let scale = Scale::fit(values, document.background(), None);
    assert!(scale.log && scale.range[0] < 8.0 && (1728.0..2100.0).contains(&scale.range[1]));
    assert_eq!(scale.ticks(6, 1.0), [10.0, 100.0, 1000.0]);
    assert_eq!(
        [0.0, 0.5, 1.0].map(|position| scale.brush_value(position)),
        [f64::NEG_INFINITY, 117.6, f64::INFINITY]
    );
    let bins = Binning::new(&[(values, scale, 2)], document.background()).bins(document.colors());
    assert_eq!(bins.iter().map(|bin| (bin.count, bin.visible)).collect::<Vec<_>>(), [(2, 2), (2, 1)]);
}

#[test]
fn the_table_sorts_and_searches_names_and_ids() {
    let (mut document, folder) = (document_of(cubes()), tempfile::tempdir().unwrap());
    let path = folder.path().join("names.csv");
    std::fs::write(&path, "id,name,age\n10,Zona %s,3\n11,ärea left,\n30,Area right,1\n").unwrap();
    let mut table = SegmentTable::default();
    table.key = SortKey::Name;
    assert_eq!(table.rows(&document), [0, 1, 2, 3, 4]);
    document.edit("table", |scene| scene.tables.push(TableSource::new(path)));
    assert_eq!(table.rows(&document), [3, 1, 2, 0, 4]);
    (table.key, table.descending) = (SortKey::Number("age".into()), true);
    assert_eq!(table.rows(&document), [1, 3, 0, 2, 4]);
    for (search, expected) in
        [("ÄREA", &[2][..]), ("3", &[3, 4]), ("right 30", &[3]), ("%s", &[1]), ("none", &[])]
    {
        table.search = search.into();
        assert_eq!(table.rows(&document), expected, "{search}");
    }
}

#[test]
fn a_million_segments_are_listed_and_hidden_by_one_range() {
    let graph = graph_of(Geometry::new([100; 3]), |[x, y, z]| (1 + x + 100 * y + 10_000 * z) as u32);
    let mut document =
        Document::new(Volume::new(Source::default(), crate::Opened::new(graph)), Scene::default(), None)
            .unwrap();
    let mut table = SegmentTable::default();
    table.descending = true;
    assert_eq!((table.rows(&document).len(), table.rows(&document)[0]), (1_000_000, 999_999));
    table.search = "99999".into();
    let expected: Vec<u32> =
        (1..=1_000_000_u32).rev().filter(|id| id.to_string().contains("99999")).map(|id| id - 1).collect();
    assert_eq!(table.rows(&document), expected);
    document.select((1..1_000_000).collect());
    document.toggle_hidden();
    assert_eq!(
        (document.scene().rules[0].ids.as_ref().unwrap().len(), alphas(&document).iter().sum()),
        (1, 1.0)
    );
}
