use serde_json::json;

use crate::{Folder, samples, voxels};

#[test]
fn every_encoding_exports_the_original_file() {
    let folder = Folder::new();
    for options in [
        "",
        "--preset paper",
        "--strategy max-occurrence --weight-bits 1 --cutoff 2",
        "--layout flat --normals",
    ] {
        assert_eq!(folder.run(&format!("build labels.npy -o é~1.mxg {options}")), "");
        folder.run("export é~1.mxg -o back.NPY");
        assert!(folder.read("back.NPY") == folder.read("labels.npy"), "{options}");
    }
}

#[test]
fn info_reports_the_volume_and_its_encoding() {
    let folder = Folder::new();
    folder.run("build labels.npy --spacing 4,4,40 --preset paper --weight-bits 6 --normals -o coarse.mxg");
    let (coarse, fine) = (folder.json("info coarse.mxg --json"), folder.json("info labels.npy --json"));
    assert_eq!([&coarse["size"], &coarse["spacing"]], [&json!([37, 21, 18]), &json!([4.0, 4.0, 40.0])]);
    assert_eq!(
        [&coarse["segments"], &coarse["levels"], &coarse["weight_bits"], &fine["weight_bits"]],
        [5, 7, 6, 16]
    );
    assert_eq!([&coarse["layout"], &coarse["sample_type"]], ["flat", "uint64"]);
    assert!(coarse["normals"]["nodes"].as_u64() > Some(0) && fine["normals"].is_null());
    assert!(coarse["max_error"].as_f64() > fine["max_error"].as_f64());
    assert!(["nodes", "depth", "resident_bytes"].iter().all(|&key| fine[key].as_u64() > Some(1)));
    assert!(folder.run("info coarse.mxg").contains("37 × 21 × 18 voxels"));
}

#[test]
fn a_box_is_cut_alike_from_a_volume_and_a_graph() {
    let folder = Folder::new();
    folder.run("build labels.npy -o labels.mxg");
    for input in ["labels.npy", "labels.mxg"] {
        folder.run(&format!("export {input} --roi 3:30,5:6,1:18 --spacing 2,3,4 -o part.nrrd"));
        assert_eq!(folder.json("info part.nrrd --json")["origin"], json!([6.0, 15.0, 4.0]));
        folder.run("export part.nrrd -o part.npy");
        assert!(folder.read("part.npy")[128..] == samples(&voxels([3..30, 5..6, 1..18])), "{input}");
    }
    folder.refuses(1, "info labels.mxg --roi 0:99,0:1,0:1", &["labels.mxg", "0:37,0:21,0:18"]);
    folder.refuses(1, "info labels.mxg --channel 1", &["--channel does not apply"]);
}

#[test]
fn demo_volumes_are_inputs() {
    let folder = Folder::new();
    let rows = folder.rows("query demo:cells --roi 150:170,150:170,130:150");
    assert_eq!(rows.iter().map(|row| row["voxels"].parse::<u32>().unwrap()).sum::<u32>(), 8000);
    assert!(rows[1]["name"].starts_with("synthetic cell"));
    folder.refuses(1, "info demo:brain", &["demo:brain", "demo:neurons"]);
}

#[test]
fn bad_input_names_its_file_and_keeps_an_earlier_output() {
    let folder = Folder::new();
    folder.run("build labels.npy -o good.mxg");
    let good = folder.read("good.mxg");
    folder.write("short.npy", &folder.read("labels.npy")[..5000]);
    folder.write("short.mxg", &good[..good.len() / 2]);
    folder.write("text.mxg", "no graph");
    folder.write("empty.nrrd", "");
    for input in ["short.npy", "short.mxg", "text.mxg", "empty.nrrd", "absent.npy"] {
        for command in
            ["build -o good.mxg", "build -o new.mxg", "export -o new.npy", "info", "query", "segments"]
        {
            folder.refuses(1, &format!("{command} {input}"), &[&format!("error: {input}: ")]);
        }
    }
    assert!(folder.read("good.mxg") == good);
}

#[test]
fn mistakes_are_found_before_the_voxels_are_read() {
    let folder = Folder::new();
    folder.run("export labels.npy -o whole.nrrd");
    let mut damaged = folder.read("whole.nrrd");
    *damaged.iter_mut().nth_back(6).unwrap() ^= 1;
    folder.write("late.nrrd", damaged);
    folder.write("bad.csv", "id,r,g,b\n7,1,2,300\n");
    folder.write("typo.toml", "[[rule]]\nwhere.lenght = 1");
    for (arguments, word) in [
        ("info", "error: late.nrrd: "),
        ("segments --table bad.csv", "bad.csv: line 2"),
        ("query --table bad.csv", "bad.csv: line 2"),
        ("query --box 50:60,0:1,0:1", "holds no voxel"),
        ("render -o out.png --colors bad.csv", "bad.csv: line 2"),
        ("render -o out.png --scene typo.toml", "did you mean `length`?"),
        ("render -o out.png --slice z=18", "0 to 17"),
        ("render -o out.png --eye 0,0,9 --target 0,0,0 --up 0,0,1", "lies along"),
        ("view --scene typo.toml", "did you mean `length`?"),
    ] {
        folder.refuses(1, &format!("{arguments} late.nrrd"), &[word]);
    }
}

#[test]
fn what_only_the_voxels_show_is_a_warning_of_every_command() {
    let folder = Folder::new();
    let header = "NRRD0004\ntype: float\ndimension: 3\nsizes: 3 1 1\nspacings: 1 1 1\nencoding: text\n\n";
    folder.write("a.nrrd", format!("{header}nan 1.0001 2"));
    for arguments in ["build a.nrrd -o a.mxg", "export a.nrrd -o a.npy", "query a.nrrd", "segments a.nrrd"] {
        let (_, stderr) = folder.exits(0, arguments);
        assert!(stderr.contains("warning: a.nrrd: it holds NaN") && stderr.contains("rounded"), "{stderr}");
    }
}
