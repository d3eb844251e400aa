use mixgraph_graph::MixtureGraph;
use mixgraph_scene::{Catalog, Color, Prepared, Scene, default_color};
use mixgraph_volume::SegmentId;

use crate::{graph, load};

pub const TABLE: &str = "id,name,r,g,b,a,kind,Volume [µm³],score\n\
                     0,Clear,9,9,9,1,,,\n1,Left rod,255,0,0,0.5,axon,7,10\n2,Right_rod,,,,,dendrite,8,20\n3,Post,,,,,axon,9,\n";

/// Ids 0, 1, 2, 3 and the largest: rods of 4, 8 and 12 voxels along x, y and z, and one voxel.
pub fn rods() -> MixtureGraph {
    graph([16, 16, 16], |voxel| match voxel {
        [0..4, 0, 0] => 1,
        [6, 0..8, 0] => 2,
        [9, 9, 0..12] => 3,
        [15, 15, 15] => u64::MAX,
        _ => 0,
    })
}

fn prepare(text: &str) -> Result<Prepared, String> {
    let (scene, _folder) = load(&format!("{text}\n[[table]]\nfile = 'table.csv'"), TABLE);
    scene.unwrap().prepare(&rods()).map_err(|error| error.to_string())
}

fn alphas(text: &str) -> Vec<f32> {
    prepare(text).unwrap().colors.iter().map(|color| color.alpha).collect()
}

fn srgbs(text: &str) -> Vec<[u8; 3]> {
    prepare(text).unwrap().colors[1..].iter().map(|color| color.srgb).collect()
}

#[test]
fn a_table_colours_what_it_lists_and_leaves_zero_hidden() {
    let colors = prepare("").unwrap().colors;
    let default = |id| default_color(SegmentId(id), Scene::default().background);
    let listed = [Color { srgb: [9; 3], alpha: 0.0 }, Color { srgb: [255, 0, 0], alpha: 0.5 }];
    assert_eq!(colors, [listed[0], listed[1], default(2), default(3), default(u64::MAX.into())]);
    assert_eq!(srgbs("[[rule]]\ncolor = 'id'")[0], default(1).srgb);
}

#[test]
fn only_listing_zero_or_showing_it_shows_it() {
    assert_eq!(alphas("[[rule]]\nopacity = 0.25")[0], 0.0);
    assert_eq!(alphas("[[rule]]\nids = 1\ninvert = true\nopacity = 0.25")[0], 0.0);
    assert_eq!(alphas("[[rule]]\nids = 0\nopacity = 0.25")[0], 0.25);
    assert_eq!(alphas("[[rule]]\nids = 0\ncolor = 'red'")[0], 1.0);
    assert_eq!(alphas("show_zero = true")[0], 1.0);
    assert_eq!(alphas("show_zero = true\n[[rule]]\nopacity = 0.25")[0], 0.25);
}

#[test]
fn selections_combine() {
    for (selection, expected) in [
        ("ids = ['2..3', 3, 18446744073709551615]", [0, 1, 1, 1]),
        ("ids = '18446744073709551614'", [0, 0, 0, 0]),
        ("names = '* ROD'", [1, 1, 0, 0]),
        ("names = ['post', 'left*']\nids = '2..9'", [0, 0, 1, 0]),
        ("where.voxels = { min = 4, max = 8 }", [1, 1, 0, 0]),
        ("where.volume = { min = 8 }\nwhere.inclination = { max = 10 }", [0, 0, 1, 0]),
        ("where.'table.volume' = { max = 7 }", [1, 0, 0, 0]),
        ("where.score = {}", [1, 1, 0, 0]),
        ("where.Kind = 'axon'\ninvert = true", [0, 1, 0, 1]),
        ("where.name = 'post'", [0, 0, 1, 0]),
        ("enabled = false", [0, 0, 0, 0]),
    ] {
        let alphas = alphas(&format!("[[rule]]\nopacity = 0\n[[rule]]\n{selection}\nopacity = 1"));
        assert_eq!(alphas[1..], expected.map(|shown| shown as f32), "{selection}");
    }
}

#[test]
fn colours_follow_measures_and_columns() {
    let viridis = srgbs("[[rule]]\ncolor = { by = 'voxels' }");
    assert_eq!([viridis[3], viridis[2]], [[0x44, 0x01, 0x54], [0xfd, 0xe7, 0x25]]);
    let log = srgbs(
        "[[rule]]\ncolor = { by = 'voxels', map = ['red', 'blue', 'lime', 'white'], range = [8, 1], log = true }",
    );
    assert_eq!(log, [[0, 0, 255], [255, 0, 0], [255, 0, 0], [255; 3]]);
    assert_eq!(srgbs("[[rule]]\ncolor = 'direction'")[..3], [[240, 56, 56], [56, 240, 56], [56, 56, 240]]);
    let kinds = srgbs("[[rule]]\ncolor = { by = 'kind' }");
    assert!(kinds[0] == kinds[2] && kinds[0] != kinds[1] && kinds[3] == srgbs("")[3]);
}

#[test]
fn equal_names_get_equal_colours() {
    let (scene, _folder) = load(
        "[[rule]]\ncolor = { by = 'name' }\n[[table]]\nfile = 'table.csv'",
        "id,name\n1,rib\n2,lung\n3,rib\n",
    );
    let colors = scene.unwrap().prepare(&rods()).unwrap().colors;
    assert!(colors[1] == colors[3] && colors[1] != colors[2] && colors[4].srgb == srgbs("")[3]);
}

#[test]
fn distinct_colours_start_with_okabe_and_ito_s_and_stay_apart() {
    let colors = srgbs("[[rule]]\nids = 2\nopacity = 0\n[[rule]]\ncolor = 'distinct'");
    assert_eq!(colors, [[0xe6, 0x9f, 0x00], srgbs("")[1], [0x56, 0xb4, 0xe9], [0x00, 0x9e, 0x73]]);
    let in_turn = srgbs("[[rule]]\nids = 2\ncolor = 'distinct'\n[[rule]]\nids = 1\ncolor = 'distinct'");
    assert_eq!(in_turn[..2], [[0x56, 0xb4, 0xe9], [0xe6, 0x9f, 0x00]]);

    let scene = load("background = '#e69f00'\n[[rule]]\ncolor = 'distinct'", "").0.unwrap();
    let colors = scene.prepare(&graph([16, 1, 1], |[x, ..]| x + 1)).unwrap().colors;
    for (index, color) in colors.iter().enumerate() {
        for other in colors[..index].iter().chain([&scene.background]) {
            let gap = (0..3).map(|channel| color.srgb[channel].abs_diff(other.srgb[channel])).max();
            assert!(gap >= Some(40), "{color:?} {other:?}");
        }
    }
}

#[test]
fn glass_takes_what_is_shown_until_a_later_rule_ends_it() {
    let kinds = |text: &str| -> String {
        let kind = |color: &Color| match color.alpha {
            _ if color.is_glass() => 'g',
            0.0 => '-',
            1.0 => '#',
            _ => '+',
        };
        prepare(text).unwrap().colors.iter().map(kind).collect()
    };
    for (text, expected) in [
        ("[[rule]]\nglass = true", "-gggg"),
        ("[[rule]]\nids = 2\nopacity = 0\n[[rule]]\nglass = true", "-g-gg"),
        ("[[rule]]\nglass = true\nopacity = 0.5", "-gggg"),
        ("[[rule]]\nglass = true\n[[rule]]\nids = 2\nopacity = 0.5", "-g+gg"),
        ("[[rule]]\nglass = true\n[[rule]]\nids = 2\ncolor = 'red'", "-gggg"),
        ("[[rule]]\nids = '2..3'\nglass = true\n[[rule]]\nids = '1..2'\nglass = false", "-+#g#"),
    ] {
        assert_eq!(kinds(text), expected, "{text}");
    }
    assert_eq!(srgbs("[[rule]]\nglass = true"), srgbs(""));
}

#[test]
fn ramps_interpolate_and_skip_missing_values() {
    assert_eq!(
        alphas("[[rule]]\nopacity = { by = 'voxels', points = [[2, 0], [10, 1]] }"),
        [0.0, 0.25, 0.75, 1.0, 0.0]
    );
    assert_eq!(
        alphas("[[rule]]\nopacity = { by = 'score', points = [[0, 0], [80, 1]] }"),
        [0.0, 0.125, 0.25, 1.0, 1.0]
    );
}

#[test]
fn mistakes_name_their_rule() {
    for (rule, message) in [
        (
            "where.lenght = { min = 1 }",
            "rule 1: `lenght` is no measure or table column; did you mean `length`?",
        ),
        ("where.kind = { min = 1 }", "holds text, such as `axon`"),
        ("where.score = 'high'", "holds numbers"),
        ("where.name = 3", "`name` holds text"),
        ("color = { by = 'scroe' }", "did you mean `score`?"),
        ("opacity = { by = 'kind', points = [[0, 0], [1, 1]] }", "holds text"),
    ] {
        let error = prepare(&format!("[[rule]]\n{rule}")).unwrap_err();
        assert!(error.contains(message), "{error}");
        let (scene, _folder) = load(&format!("[[rule]]\n{rule}\n[[table]]\nfile = 'table.csv'"), TABLE);
        assert_eq!(scene.unwrap().read_tables().unwrap_err().to_string(), error, "it needs no volume");
    }
    assert_eq!(prepare("[[rule]]\nnames = 'rod'").unwrap().warnings, ["rule 1 selects no segment"]);
}

#[test]
fn many_rules_over_many_segments_apply_in_order() {
    let graph = graph([50, 40, 30], |[x, y, z]| 1 + x + 50 * y + 2000 * z);
    let mut text = String::from("[[rule]]\nwhere.centroid_x = { min = 20 }\nopacity = 0.5\n");
    text.extend((1..2000).map(|rule| format!("[[rule]]\nids = {}\nopacity = 0.25\n", 7 * rule)));
    let colors = load(&text, "").0.unwrap().colors(&graph, &Catalog::new(&graph, &[]).unwrap()).unwrap();
    for (index, color) in colors.iter().enumerate() {
        let brushed = if index % 50 >= 20 { 0.5 } else { 1.0 };
        assert_eq!(
            color.alpha,
            if (index + 1) % 7 == 0 && index < 13_999 { 0.25 } else { brushed },
            "{index}"
        );
    }
}
