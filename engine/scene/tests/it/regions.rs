//! Hierarchies in all the forms that tables have them, and rules that select within one.

use mixgraph_scene::{Catalog, RegionName, Scene, Tables};
use mixgraph_volume::{Progress, SegmentId, SegmentLabel};

use crate::{graph, load};

/// Brain 100 has cortex 10, with 1 and 2, and thalamus 20, with 3. Segment 7 is in no region.
const FORMS: [&str; 7] = [
    "id,name,parent\n100,Brain,\n10,Cortex,100\n1,CM,10\n2,cm,10\n20,Thalamus,100\n3,\"Nucleus, upper\",20",
    // As pandas and VAST write roots, and with children before their parents.
    "id;name;parent_id\n1;CM;10.0\n2;cm;10.0\n0;Background;0\n10;Cortex;100.0\n20;Thalamus;100.0\n100;Brain;-1\n3;Nucleus, upper;20.0",
    "id,name,parent\n100,Brain,NA\n10,Cortex,Brain\n1,CM,Cortex\n2,cm,Cortex\n20,Thalamus,Brain\n3,\"Nucleus, upper\",Thalamus",
    "id,name,structure_id_path\n100,Brain,/100/\n10,Cortex,/100/10/\n1,CM,/100/10/1/\n2,cm,100/10\n20,Thalamus,/100/20/\n3,\"Nucleus, upper\",\"[100, 20, 3]\"",
    "identifier,parent_identifier,annotation_value,name\nA:0,,100,Brain\nA:1,A:0,10,Cortex\nA:2,A:1,1,CM\nA:3,A:1,2,cm\nA:4,A:0,20,Thalamus\nA:5,A:4,3,\"Nucleus, upper\"",
    r#"{"success": true, "id": 0, "msg": [{"id": 100, "name": "Brain", "parent_structure_id": 5, "children": [
        {"id": 10, "name": "Cortex", "children": [{"id": 1, "name": "CM", "children": []}, {"id": 2, "name": "cm", "children": []}]},
        {"children": [{"id": 3, "name": "Nucleus, upper"}], "id": 20, "name": "Thalamus"}]}]}"#,
    r#"[{"id": 100, "name": "Brain", "structure_id_path": [100]}, {"id": 10, "name": "Cortex", "structure_id_path": [100, 10]},
        {"id": 1, "name": "CM", "structure_id_path": [100, 10, 1]}, {"id": 2, "name": "cm", "structure_id_path": [100, 10, 2]},
        {"id": 20, "name": "Thalamus", "structure_id_path": [100, 20]}, {"id": 3, "name": "Nucleus, upper", "structure_id_path": [100, 20, 3]}]"#,
];
const IDS: [u64; 6] = [0, 1, 2, 3, 7, 10];

/// The ids that a rule hides.
fn selected(rule: &str, table: &str) -> Result<Vec<u64>, String> {
    let (scene, _folder) =
        load(&format!("[[table]]\nfile = 'table.csv'\n[[rule]]\nopacity = 0\n{rule}"), table);
    let prepared = scene.and_then(|scene| scene.prepare(&graph([6, 1, 1], |[x, ..]| IDS[x as usize])));
    let colors = prepared.map_err(|error| error.to_string())?.colors;
    Ok(IDS
        .into_iter()
        .zip(colors)
        .skip(1)
        .filter(|(_, color)| color.alpha == 0.0)
        .map(|(id, _)| id)
        .collect())
}

#[test]
fn a_region_holds_all_beneath_it_in_every_form() {
    for table in FORMS {
        for (rule, expected) in [
            ("within = [100]", &[1, 2, 3, 10][..]),
            ("within = 'cortex'", &[1, 2, 10]),
            ("within = ['cm', '20']", &[2, 3]),
            ("within = ['C*', 1]\nids = ['2..9']", &[2]),
            ("within = ['Nucleus, upper']\ninvert = true", &[1, 2, 7, 10]),
        ] {
            assert_eq!(selected(rule, table).as_deref(), Ok(expected), "{rule} in {table}");
        }
    }
}

#[test]
fn totals_sum_all_beneath_a_region() {
    let (scene, _folder) = load("[[table]]\nfile = 'table.csv'", FORMS[5]);
    let graph = graph([6, 1, 1], |[x, ..]| IDS[x as usize]);
    let catalog = Catalog::new(&graph, &scene.unwrap().tables).unwrap();
    let hierarchy = catalog.hierarchy().unwrap();
    let totals = hierarchy.totals(graph.segments().iter().map(|&id| (id, id.0)), |sum, id| *sum += id);
    let rows: Vec<_> = hierarchy
        .regions()
        .iter()
        .zip(totals)
        .map(|(region, total)| (region.id.0, region.depth, total))
        .collect();
    assert_eq!(rows, [(100, 0, 16), (10, 1, 13), (1, 2, 1), (2, 2, 2), (20, 1, 3), (3, 2, 3)]);
}

#[test]
fn a_broken_hierarchy_names_its_line_and_stops_only_those_who_need_it() {
    for (table, cause) in [
        ("id,parent\n1,\n2,1\n3,99", "line 4: in column `parent`, the parent `99` is unknown"),
        (
            "id,parent\n7,3\n1,3\n2,1\n3,2",
            "line 3: 1 is its own ancestor, in a cycle through 3 (line 5), 2 (line 4)",
        ),
        ("id,parent\n1,\n2,2", "line 3: 2 is its own parent"),
        (
            "id,path\n1,/5/1/\n2,/6/1/2/",
            "line 3: in column `path`, the parent of 1 is 6, but on line 2 it is 5",
        ),
        ("id,id_path\n1,/2/1/\n2,/1/2/", "line 2: 1 is its own ancestor"),
        (
            "id,name,parent\n1,a,\n2,a,\n3,b,a",
            "line 4: in column `parent`, the parent `a` is unknown: it names several rows",
        ),
        ("id,path\n1,cells/1.tif", "no table gives a hierarchy"),
    ] {
        let error = selected("within = [1]", table).unwrap_err();
        assert!(error.contains(cause), "{error}");
        assert_eq!(selected("ids = [2]", table), Ok(vec![2]));
    }
    assert!(selected("within = ['Thalamos']", FORMS[0]).unwrap_err().ends_with("did you mean `Thalamus`?"));
    assert!(selected("within = [7]", FORMS[0]).unwrap_err().contains("`7` is no region"));
}

#[test]
fn a_scene_shows_what_is_neither_hidden_nor_cut_away() {
    let graph = graph([12, 12, 2], |[x, y, _]| 1 + x / 4 + 3 * (y / 4));
    for (text, expected) in [
        ("[[rule]]\nids = ['2..8']\nopacity = 0", &[1, 9][..]),
        ("[clip]\nbox = [[3.5, 8], [0, 4], [0, 9]]", &[1, 2]),
        ("[slice]\naxis = 'x'\nindex = 4", &[2, 5, 8]),
        ("[[clip.plane]]\npoint = [4, 3.5, 0]\nnormal = [1, 1, 0]", &[1, 2, 4]),
        (
            "[[clip.plane]]\npoint = [7.2, 0, 0]\nnormal = [-1, 0, 0]\n[[clip.plane]]\npoint = [0, 4, 0]\nnormal = [0, 1, 0]",
            &[3, 6],
        ),
        ("[clip]\nbox = [[20, 30], [0, 4], [0, 2]]", &[]),
    ] {
        let scene: Scene = load(text, "").0.unwrap();
        let colors = scene.colors(&graph, &Catalog::new(&graph, &[]).unwrap()).unwrap();
        let shown = scene.shown(&graph, &colors, &Progress::default()).unwrap();
        assert_eq!(
            (1..).zip(shown).filter(|(_, is_shown)| *is_shown).map(|(id, _)| id).collect::<Vec<_>>(),
            expected,
            "{text}"
        );
    }
}

#[test]
fn a_region_that_the_volume_names_is_found_however_its_accent_is_written() {
    // As in the names of files from macOS, the accent follows its letter.
    let label = SegmentLabel { id: SegmentId(1), name: "ve\u{301}sicule".into(), color: None };
    let text = "[[table]]\nfile = 'table.csv'\n[[rule]]\nopacity = 0\nwithin = 'v\u{e9}sicule'";
    let (scene, _folder) = load(text, "id,parent\n9,\n1,9\n2,9");
    let (scene, graph) = (scene.unwrap(), graph([2, 1, 1], |[x, ..]| x + 1));
    let catalog = Catalog::of_segments(graph.segments(), &[label], &Tables::read(&scene.tables).unwrap());
    let colors = scene.colors(&graph, &catalog).unwrap();
    assert_eq!([colors[0].alpha, colors[1].alpha], [0.0, 1.0]);
}

#[test]
fn a_regions_id_of_any_size_is_saved_and_loaded_as_an_id() {
    let (lowest, highest) = (i128::from(i64::MIN), i128::from(u64::MAX));
    for id in [lowest - 1, lowest, 7, highest, highest + 1] {
        let (scene, folder) = load(&format!("[[rule]]\nopacity = 0\nwithin = [{id}]"), "");
        let path = folder.path().join("saved.toml");
        scene.unwrap().save(&path).unwrap();
        assert_eq!(Scene::load(&path).unwrap().rules[0].within, [RegionName::Id(SegmentId(id))]);
    }
}
