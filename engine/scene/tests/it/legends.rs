//! What a legend says.

use mixgraph_scene::{Part, Scene};

use crate::{
    graph, load,
    rules::{TABLE, rods},
};

/// The rods' legend, with ` | ` between its parts and context in brackets.
fn legend(text: &str) -> String {
    let (scene, _folder) = load(&format!("legend = true\n{text}\n[[table]]\nfile = 'table.csv'"), TABLE);
    let prepared = scene.unwrap().prepare(&rods()).unwrap();
    let words = |part: &Part| match part {
        Part::Scale { title, range: [start, end], .. } => format!("{title}: {start:.3} to {end:.3}"),
        Part::Directions => "directions".into(),
        Part::List { title, entries, .. } => {
            assert!(entries.iter().all(|entry| prepared.colors.iter().any(|color| color.srgb == entry.srgb)));
            let labels = entries.iter().map(|entry| match entry.is_context {
                true => format!("({})", entry.label),
                false => entry.label.clone(),
            });
            format!("{title}: {}", labels.collect::<Vec<_>>().join("; ")).trim_start_matches(": ").into()
        }
    };
    prepared.figure.legend.parts.iter().map(words).collect::<Vec<_>>().join(" | ")
}

#[test]
fn the_rules_decide_what_a_legend_holds() {
    for (text, expected) in [
        ("", "Post; Right_rod; Left rod; id 18446744073709551615"),
        ("[[rule]]\nids = ['2..3']\ninvert = true\nopacity = 0", "Post; Right_rod"),
        ("[[rule]]\nopacity = 0", ""),
        ("[slice]\naxis = 'z'\nindex = 0", "Right_rod; Left rod; Post"),
        ("[clip]\nbox = [[0, 7], [0, 2], [0, 9]]", "Left rod; Right_rod"),
        ("[[rule]]\ncolor = { by = 'voxels' }", "voxels: 1.000 to 12.000"),
        (
            "unit = 'mm'\n[[rule]]\ncolor = { by = 'volume', range = [4e6, 1e3] }",
            "volume (cm³): 4000.000 to 1.000",
        ),
        ("[[rule]]\ncolor = { by = 'voxels' }\n[[rule]]\ncolor = 'direction'", "directions"),
        ("[[rule]]\ncolor = 'direction'\n[[rule]]\ncolor = 'red'\nenabled = false", "directions"),
        (
            "[[rule]]\ncolor = 'direction'\n[[rule]]\ncolor = { by = 'Score' }",
            "directions | score: 10.000 to 20.000",
        ),
        ("[[rule]]\ncolor = { by = 'kind' }", "kind: axon; dendrite | id 18446744073709551615"),
        ("[[rule]]\ncolor = { by = 'name' }", "Post; Right_rod; Left rod; id 18446744073709551615"),
        ("[[rule]]\ntitle = 'Bars'\nids = '2..3'\ncolor = 'red'", "Bars; Left rod; id 18446744073709551615"),
        ("[[rule]]\ncolor = 'gray'\n[[rule]]\nnames = '*rod'\ncolor = 'red'", "other segments; rod"),
        (
            "[[rule]]\ncolor = 'gray'\n[[rule]]\nwhere.voxels.min = 5\ncolor = 'red'",
            "voxels ≥ 5; other segments",
        ),
        (
            "[[rule]]\nids = 1\ninvert = true\nglass = true",
            "Left rod; (Post); (Right_rod); (id 18446744073709551615)",
        ),
        (
            "[[rule]]\ntitle = 'Rest'\nids = 1\ninvert = true\ncolor = 'gray'\nopacity = 0.01",
            "Left rod; (Rest)",
        ),
        ("[[rule]]\nglass = true", "Post; Right_rod; Left rod; id 18446744073709551615"),
    ] {
        assert_eq!(legend(text), expected, "{text}");
    }
}

#[test]
fn a_long_list_is_cut_off_and_much_glass_is_left_out() {
    // Segment n has n voxels.
    let graph = graph([50, 50, 1], |[x, y, _]| if x <= y { y + 1 } else { 0 });
    let listed = |scene: Scene| match &scene.prepare(&graph).unwrap().figure.legend.parts[..] {
        [Part::List { entries, more, .. }] => {
            (entries.iter().map(|entry| entry.label.clone()).collect::<Vec<_>>(), *more)
        }
        parts => panic!("{parts:?}"),
    };
    let largest = (31..=50).rev().map(|id| format!("id {id}")).collect();
    assert_eq!(listed(load("legend = true", "").0.unwrap()), (largest, 30));
    let in_glass = load("legend = true\n[[rule]]\nids = [2, 7]\ninvert = true\nglass = true", "").0.unwrap();
    assert_eq!(listed(in_glass), (vec!["id 7".into(), "id 2".into()], 0));
}
