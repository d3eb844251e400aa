use std::collections::{BTreeMap, HashMap};

use crate::{Folder, SIZE, id_at, voxels};

fn counted(voxels: Vec<[u64; 3]>) -> Vec<(u64, u64)> {
    let mut counts = BTreeMap::new();
    voxels.into_iter().for_each(|voxel| *counts.entry(id_at(voxel)).or_default() += 1);
    counts.into_iter().collect()
}

fn counts<'a>(rows: impl IntoIterator<Item = &'a HashMap<String, String>>) -> Vec<(u64, u64)> {
    rows.into_iter().map(|row| (row["id"].parse().unwrap(), row["voxels"].parse().unwrap())).collect()
}

#[test]
fn counts_equal_counting_the_voxels() {
    let folder = Folder::new();
    assert!(folder.run("query labels.npy").starts_with("id,voxels,share,volume,name\n"));
    assert_eq!(counts(&folder.rows("query labels.npy")), counted(voxels(SIZE.map(|edge| 0..edge))));
    let rows = folder.rows("query labels.npy --box 1:33,2:18,7:9 --spacing 1,0.5,3 --weight-bits 2");
    assert_eq!(counts(&rows), counted(voxels([1..33, 2..18, 7..9])));
    let number = |title: &str| rows[0][title].parse::<f64>().unwrap();
    assert_eq!([number("share") * 1024.0, number("volume") / 1.5], [number("voxels"); 2]);
}

#[test]
fn a_sphere_is_in_world_units() {
    let mut inside = voxels(SIZE.map(|edge| 0..edge));
    inside.retain(|&[x, y, z]| (x + 1).pow(2) + y.abs_diff(9).pow(2) + (2 * z).abs_diff(10).pow(2) <= 56);
    assert_eq!(
        counts(&Folder::new().rows("query labels.npy --spacing 1,1,2 --sphere -1,9,10,7.5")),
        counted(inside)
    );
}

#[test]
fn a_box_partly_outside_is_clipped_with_a_warning() {
    let folder = Folder::new();
    let (output, messages) = folder.exits(0, "query labels.npy --quiet --box -4:6,0:99,2:3");
    assert_eq!(output, folder.run("query labels.npy --box 0:6,0:21,2:3"));
    assert!(messages.starts_with("warning: ") && messages.contains("0:6,0:21,2:3"), "{messages}");
}

#[test]
fn bad_regions_show_the_right_form() {
    let folder = Folder::new();
    for voxel_box in ["3:3,0:1,0:1", "5:1,0:1,0:1", "0:1,0:1", "a:b,0:1,0:1"] {
        folder.refuses(2, &format!("query labels.npy --box {voxel_box}"), &["x0:x1,y0:y1,z0:z1"]);
    }
    folder.refuses(1, "query labels.npy --box 50:60,0:1,0:1", &["0:37,0:21,0:18"]);
    folder.refuses(2, "query labels.npy --box 0:1,0:1,0:1 --sphere 0,0,0,1", &["cannot be used with"]);
    folder.write("boxes.txt", "0:1,0:1,0:1\n".repeat(600) + "50:60,0:1,0:1\n");
    folder.refuses(1, "query labels.npy --boxes boxes.txt", &["boxes.txt: line 601"]);
}

#[test]
fn many_boxes_keep_their_order() {
    let folder = Folder::new();
    let corner = |index: u64| [index % 30, index % 17, index % 11];
    let lines = (0..700)
        .map(|index| (index, corner(index)))
        .map(|(index, [x, y, z])| format!("box {index};{x};{y};{z};35;20;13\n"));
    folder.write("boxes.csv", format!("Name;x0;y0;z0;x1;y1;z1\n{}", lines.collect::<String>()));
    let (rows, json) = (
        folder.rows("query labels.npy --boxes boxes.csv"),
        folder.json("query labels.npy --boxes boxes.csv --json"),
    );
    for index in [0, 511, 512, 699] {
        let [x, y, z] = corner(index);
        let expected = counted(voxels([x..35, y..20, z..13]));
        let own = rows
            .iter()
            .filter(|row| row["box"] == index.to_string() && row["box_name"] == format!("box {index}"));
        assert_eq!(counts(own), expected);
        let segments = json["regions"][index as usize]["segments"].as_array().unwrap().iter();
        let from_json = segments
            .map(|row| (row["id"].as_str().unwrap().parse().unwrap(), row["voxels"].as_u64().unwrap()));
        assert_eq!(from_json.collect::<Vec<(u64, u64)>>(), expected);
    }
}

#[test]
fn estimates_come_with_a_sigma() {
    let rows = Folder::new().rows("query labels.npy --estimate --weight-bits 5 --box 0:32,0:16,0:16");
    let exact = counted(voxels([0..32, 0..16, 0..16]));
    assert_eq!(rows.len(), exact.len());
    let errors = rows.iter().zip(exact).map(|(row, (_, count))| {
        let [estimate, sigma] = ["voxels", "sigma"].map(|title| row[title].parse::<f64>().unwrap());
        assert!(
            (estimate - count as f64).abs() <= 4.0 * sigma && sigma < 0.1 * estimate,
            "{row:?} against {count}"
        );
        (estimate - count as f64).abs()
    });
    assert!(errors.sum::<f64>() > 0.0, "five bits are not exact");
}
