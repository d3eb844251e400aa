//! Groups and hierarchies. What is expected comes from a volume whose ids were replaced beforehand.

use std::collections::HashMap;

use crate::{Folder, IDS, SIZE, id_at, picture, voxels};

type Row = HashMap<String, String>;

fn group_of(id: u64) -> u64 {
    if [IDS[1], IDS[2], IDS[4]].contains(&id) { 12 } else { id }
}

/// It has `groups.csv`, `merged.npy` with its groups as ids, and the labels as `paged.mxg`.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("groups.csv", format!("id,group\n{},12\n{},12\n{},12\n99,12\n", IDS[1], IDS[2], IDS[4]));
    folder.write_array("merged.npy", "<u8", |voxel| group_of(id_at(voxel)).to_le_bytes());
    folder.run("build labels.npy -o paged.mxg");
    folder
}

fn assert_same_numbers(row: &Row, expected: &Row, titles: &[&str]) {
    for &title in titles {
        let [found, expected] = [row, expected].map(|row| row[title].parse::<f64>().unwrap());
        assert!((found - expected).abs() <= 1e-6 * expected.abs().max(1.0), "{title}: {found}, {expected}");
    }
}

const SHAPE: [&str; 8] =
    ["voxels", "volume", "centroid_y", "surface_area", "length", "elongation", "min_x", "max_z"];

#[test]
fn groups_are_counted_measured_drawn_and_exported_like_a_merged_volume() {
    let folder = folder();
    let expected = folder.rows("segments merged.npy");
    let look = "--size 96x72 --borders --filter smooth --clip 0:30,0:21,0:18 -o out.png";
    folder.run(&format!("render merged.npy {look}"));
    let (_, drawn) = picture(folder.path("out.png"));
    for input in ["labels.npy", "paged.mxg"] {
        let rows = folder.rows(&format!("segments {input} --merge groups.csv"));
        assert_eq!(rows.iter().map(|row| &row["id"]).collect::<Vec<_>>(), ["0", "12", "9007199254740994"]);
        rows.iter().zip(&expected).for_each(|(row, expected)| assert_same_numbers(row, expected, &SHAPE));
        for region in ["--box 3:30,2:19,1:17", "--sphere 15,10,9,7"] {
            assert_eq!(
                folder.run(&format!("query {input} --merge groups.csv {region}")),
                folder.run(&format!("query merged.npy {region}"))
            );
        }
        folder.run(&format!("export {input} --merge groups.csv -o out.npy"));
        assert!(folder.read("out.npy").ends_with(&folder.read("merged.npy")[128..]));

        folder.run(&format!("render {input} --merge groups.csv {look}"));
        let (_, found) = picture(folder.path("out.png"));
        let differing = found.iter().zip(&drawn).filter(|(found, drawn)| found.abs_diff(**drawn) > 3);
        assert_eq!(differing.count(), 0, "{input}");
    }
}

#[test]
fn exported_labels_stay_unsigned_when_their_groups_need_a_wider_type() {
    let folder = Folder::new();
    folder.write_array("bytes.npy", "|u1", |_| [7]);
    folder.write("groups.csv", "7,5000000000");
    folder.run("export bytes.npy --merge groups.csv -o out.npy");
    let exported = folder.read("out.npy");
    assert!(
        String::from_utf8_lossy(&exported).contains("<u8")
            && exported.ends_with(&5_000_000_000_u64.to_le_bytes())
    );
}

#[test]
fn every_command_warns_of_a_table_of_groups_that_does_not_suit_the_volume() {
    let folder = Folder::new();
    for (pair, warning) in [(format!("{},7", IDS[2]), "such as 7"), ("99,1".into(), "none of its ids")] {
        folder.write("groups.csv", format!("id,group\n{pair}\n"));
        for command in ["segments", "query", "export -o out.npy"] {
            let (_, messages) = folder.exits(0, &format!("{command} labels.npy --merge groups.csv"));
            assert!(messages.contains(warning), "{command}: {messages}");
        }
    }
    folder.write("groups.csv", "id,group\n7,1\n");
    assert!(!folder.exits(0, "export labels.npy --merge groups.csv -o out.npy").1.contains("groups.csv"));
}

#[test]
fn a_bad_table_of_groups_is_refused_and_a_table_is_never_overwritten() {
    let folder = folder();
    folder.write("twice.csv", "id,group\n7,1\n7,2\n");
    for command in ["segments", "query", "export -o out.npy", "render -o out.png"] {
        folder.refuses(1, &format!("{command} labels.npy --merge twice.csv"), &["twice.csv", "line 3"]);
    }
    folder.write("table.npy", "7,1\n");
    folder.refuses(1, "export labels.npy --merge table.npy -o table.npy", &["input"]);
}

#[test]
fn totals_sum_all_beneath_each_region() {
    let folder = folder();
    let rows =
        format!("1,Brain,\n12,Cortex,1\n7,Layer,12\n{},Column,7\n{},Glia,12\n5,Empty,1\n", IDS[2], IDS[4]);
    folder.write("tree.csv", format!("id,name,parent\n{rows}"));
    let cortex = &folder.rows("segments merged.npy")[1];
    let count = |ids: &[u64], all: &[[u64; 3]]| {
        all.iter().filter(|&&voxel| ids.contains(&id_at(voxel))).count().to_string()
    };

    let rows = folder.rows("segments paged.mxg --table tree.csv --totals");
    let names: Vec<_> = rows.iter().map(|row| &row["name"]).collect();
    assert_eq!(names, ["Brain", "Cortex", "Layer", "Column", "Glia", "Empty", "", ""]);
    assert_same_numbers(&rows[0], cortex, &SHAPE);
    assert_same_numbers(&rows[1], cortex, &SHAPE);
    let all = voxels(SIZE.map(|edge| 0..edge));
    assert_eq!(
        [&rows[2]["voxels"], &rows[2]["own_voxels"], &rows[2]["parent_region"], &rows[5]["voxels"]],
        [&count(&IDS[1..3], &all), &count(&[7], &all), "12", "0"]
    );

    let rows = folder.rows("query labels.npy --table tree.csv --totals --box 3:30,2:19,1:17");
    assert_eq!(rows[1]["voxels"], count(&[IDS[1], IDS[2], IDS[4]], &voxels([3..30, 2..19, 1..17])));
}

#[test]
fn a_broken_hierarchy_is_an_error_only_where_it_is_needed() {
    let folder = Folder::new();
    folder.write("scene.toml", "[[rule]]\nwithin = [7]\nopacity = 0");
    for (rows, cause) in [("7,a,8\n8,b,7\n", "line 2"), ("7,a,\n8,b,9\n", "line 3")] {
        folder.write("tree.csv", format!("id,name,parent\n{rows}"));
        for command in ["segments --totals", "query --totals", "render --scene scene.toml -o out.png"] {
            folder.refuses(1, &format!("{command} labels.npy --table tree.csv"), &["tree.csv", cause]);
        }
        assert!(folder.exits(0, "segments labels.npy --table tree.csv").1.contains(cause));
    }
    folder.refuses(1, "segments labels.npy --totals", &["hierarchy"]);
}

#[test]
fn visible_keeps_what_a_scene_neither_hides_nor_cuts_away() {
    let folder = Folder::new();
    let listed = |scene: &str| {
        folder.write("scene.toml", scene);
        let rows = folder.rows("segments labels.npy --scene scene.toml --visible");
        rows.iter().map(|row| row["id"].parse().unwrap()).collect::<Vec<u64>>()
    };
    assert_eq!(listed("[[rule]]\nids = [7]\nopacity = 0"), IDS[2..]);
    assert_eq!(listed("[clip]\nbox = [[0, 12], [0, 3], [0, 4]]"), IDS[1..3]);
}
