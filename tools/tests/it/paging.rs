//! Paged files and the cache, through the command.

use std::{fs, process::Stdio, thread::sleep, time::Duration};

use crate::{Folder, picture};

fn version(folder: &Folder, name: &str) -> u8 {
    folder.read(name)[8]
}

/// Writes bytes that follow `label` as a volume of `size`, which is given as x, y and z.
fn write_npy(folder: &Folder, name: &str, [x, y, z]: [usize; 3], label: impl Fn(usize, usize, usize) -> u8) {
    let header = format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({z}, {y}, {x}), }}");
    let data: Vec<u8> = (0..x * y * z).map(|at| label(at % x, at / x % y, at / x / y)).collect();
    folder.write(name, [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), &data].concat());
}

fn cells(x: usize, y: usize, z: usize) -> u8 {
    ((x + y / 3) / 23 + (y + z / 2) / 19 * 7 + z / 31 * 3) as u8 % 40
}

#[test]
fn the_form_follows_the_flags_and_the_input() {
    let folder = Folder::new();
    for (arguments, expected) in [
        ("labels.npy -o paged.mxg", 2),
        ("labels.npy -o whole.mxg --form whole", 1),
        ("labels.npy -o out.mxg --preset default", 1),
        ("labels.npy -o out.mxg --normals", 1),
        ("paged.mxg -o out.mxg --weight-bits 8", 1),
        ("demo:atlas -o out.mxg --unit nm", 2),
        ("whole.mxg -o out.mxg --roi 0:9,0:9,0:9", 2),
    ] {
        folder.run(&format!("build {arguments}"));
        assert_eq!(version(&folder, arguments.split(' ').nth(2).unwrap()), expected, "{arguments}");
    }
    for (arguments, same_as) in [
        ("paged.mxg", "paged"),
        ("whole.mxg", "whole"),
        ("whole.mxg --form paged", "paged"),
        ("paged.mxg --form whole", "whole"),
    ] {
        folder.run(&format!("build {arguments} -o out.mxg"));
        assert!(folder.read("out.mxg") == folder.read(&format!("{same_as}.mxg")), "{arguments}");
    }
    folder.refuses(2, "build labels.npy -o new.mxg --form paged --normals", &["--form whole"]);
    folder.refuses(2, "render labels.npy -o new.png --device-memory 256", &["256M"]);
}

#[test]
fn every_command_gives_the_same_for_both_forms() {
    let folder = Folder::new();
    write_npy(&folder, "cells.npy", [150, 140, 70], cells);
    folder.run("build cells.npy -o paged.mxg");
    folder.run("build cells.npy -o whole.mxg --form whole");
    for command in [
        "segments",
        "segments --json",
        "query",
        "query --box 3:141,60:70,1:69 --json",
        "query --sphere 70,70,30,50",
    ] {
        assert_eq!(
            folder.run(&format!("{command} paged.mxg")),
            folder.run(&format!("{command} whole.mxg")),
            "{command}"
        );
    }
    let [exact, estimate] =
        ["", "--estimate"].map(|flag| folder.rows(&format!("query paged.mxg --box 3:141,6:70,1:69 {flag}")));
    assert!(
        exact
            .iter()
            .zip(&estimate)
            .all(|(exact, estimate)| exact["voxels"] == estimate["voxels"] && estimate["sigma"] == "0")
    );

    let [paged, whole] = ["paged", "whole"].map(|form| folder.json(&format!("info {form}.mxg --json")));
    for (key, value) in whole.as_object().unwrap() {
        let is_summed = [
            "mixtures",
            "pairs",
            "nodes",
            "resident_bytes",
            "bits_per_voxel",
            "max_error",
            "max_bin_rmse",
            "depth",
        ]
        .contains(&key.as_str());
        assert!(
            paged[key] == *value
                || is_summed && paged[key].as_f64() > Some(0.0)
                || ["form", "pages"].contains(&key.as_str()),
            "{key}"
        );
    }

    folder.run("render whole.mxg -o whole.png --size 200x150");
    folder.run("render paged.mxg -o paged.png --size 200x150 --device-memory 3M --stats stats.json");
    let [(_, whole), (_, paged)] = ["whole.png", "paged.png"].map(|name| picture(folder.path(name)));
    assert!(whole.iter().zip(&paged).filter(|(whole, paged)| whole.abs_diff(**paged) > 1).count() < 20);
    let stats: serde_json::Value = serde_json::from_slice(&folder.read("stats.json")).unwrap();
    assert!(stats["load_ms"][0].as_f64() > Some(0.0) && stats["coarser_by"][0] == 0.0, "{stats}");
}

#[test]
fn a_damaged_page_fails_only_what_needs_it() {
    let folder = Folder::new();
    write_npy(&folder, "cells.npy", [150, 60, 20], cells);
    folder.run("build cells.npy -o paged.mxg");
    let mut file = folder.read("paged.mxg");
    let offset = u64::from_le_bytes(file[36 + 4 * 16..][..8].try_into().unwrap());
    file[offset as usize + 9] ^= 1;
    folder.write("paged.mxg", file);
    folder.run("query paged.mxg --box 0:60,0:9,0:9");
    folder.run("export paged.mxg --roi 130:150,0:9,0:9 -o part.npy");
    for command in [
        "query --box 60:70,0:9,0:9",
        "info --verify",
        "export -o all.npy",
        "render --size 400x300 -o all.png",
    ] {
        folder.refuses(1, &format!("{command} paged.mxg"), &["paged.mxg: damaged", "page 1,0,0 of level 0"]);
    }
}

#[test]
fn a_volume_beyond_the_budget_is_built_in_the_cache_and_used_while_it_stays_the_same() {
    let folder = Folder::new();
    let query = |expected: &str| {
        let output = folder
            .command("query cells.npy --host-memory 100K")
            .env("XDG_CACHE_HOME", folder.path("cache"))
            .output()
            .unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.success()
                && stderr.contains(expected)
                && stderr.contains(folder.path("cache").to_str().unwrap()),
            "{stderr}"
        );
        assert_eq!(String::from_utf8(output.stdout).unwrap(), folder.run("query cells.npy"));
    };
    write_npy(&folder, "cells.npy", [90, 60, 20], cells);
    query("building");
    query("using");
    // The same size, and even the same time of modification.
    let modified = folder.path("cells.npy").metadata().unwrap().modified().unwrap();
    write_npy(&folder, "cells.npy", [90, 60, 20], |x, y, z| cells(y, x, z));
    fs::File::options().write(true).open(folder.path("cells.npy")).unwrap().set_modified(modified).unwrap();
    query("building");
    assert_eq!(fs::read_dir(folder.path("cache/mixgraph/volumes")).unwrap().count(), 3);
}

#[test]
fn the_cache_notices_a_change_in_any_file_that_a_header_names() {
    let nrrd = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 40 40 2\nencoding: raw\ndata file: ";
    let meta = "NDims = 3\nDimSize = 40 40 2\nElementType = MET_UCHAR\nElementDataFile = ";
    for (header, text, files) in [
        ("a.nhdr", format!("{nrrd}voxels\n"), &["voxels"][..]),
        ("a.nhdr", format!("{nrrd}s%d/data 0 1 1\n"), &["s0/data", "s1/data"]),
        ("a.mhd", format!("{meta}LIST\nfirst\nsecond\n"), &["first", "second"]),
    ] {
        let folder = Folder::new();
        folder.write(header, text);
        let write = |file: &str, id: u8| {
            fs::create_dir_all(folder.path(file).parent().unwrap()).unwrap();
            folder.write(file, vec![id; 3200 / files.len()]);
        };
        files.iter().for_each(|file| write(file, 1));
        for id in [2, 7] {
            write(files[files.len() - 1], id);
            let mut command = folder.command(&format!("query {header} --host-memory 1K"));
            let output = command.env("XDG_CACHE_HOME", folder.path("cache")).output().unwrap();
            assert!(String::from_utf8_lossy(&output.stderr).contains("building"), "{files:?} {output:?}");
            assert!(String::from_utf8_lossy(&output.stdout).contains(&format!("\n{id},")), "{files:?}");
        }
    }
}

#[test]
fn a_cache_that_cannot_take_the_file_stops_no_command() {
    let folder = Folder::new();
    write_npy(&folder, "cells.npy", [90, 60, 20], cells);
    let query = || {
        let mut command = folder.command("query cells.npy --host-memory 100K");
        command.env("XDG_CACHE_HOME", folder.path("cache")).output().unwrap()
    };
    let first = query();
    let mut files =
        fs::read_dir(folder.path("cache/mixgraph/volumes")).unwrap().map(|file| file.unwrap().path());
    let record = files.find(|path| path.extension().unwrap() == "txt").unwrap();
    fs::remove_file(&record).unwrap();
    fs::create_dir(&record).unwrap();
    let second = query();
    assert!(String::from_utf8_lossy(&second.stderr).contains("built in memory"), "{second:?}");
    assert!(second.status.success() && second.stdout == first.stdout);
}

#[test]
fn two_commands_at_once_share_one_build_in_the_cache() {
    let folder = Folder::new();
    write_npy(&folder, "long.npy", [40, 30, 4000], cells);
    let children = [(); 2].map(|()| {
        let mut command = folder.command("query long.npy --host-memory 1M");
        command.env("XDG_CACHE_HOME", folder.path("cache")).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.spawn().unwrap()
    });
    let outputs = children.map(|child| child.wait_with_output().unwrap());
    assert!(
        outputs.iter().all(|output| output.stdout == folder.run("query long.npy").as_bytes()),
        "{outputs:?}"
    );
    assert_eq!(
        outputs.iter().filter(|output| String::from_utf8_lossy(&output.stderr).contains("using")).count(),
        1
    );
}

#[test]
fn a_volume_that_is_refused_after_its_last_part_is_refused_again() {
    let folder = Folder::new();
    folder.write("faint.raw", 1e-6f32.to_le_bytes().repeat(600 * 4 * 4));
    for _ in 0..2 {
        let (_, stderr) = folder.exits(1, "build faint.raw --raw 600x4x4:float32 -o faint.mxg");
        assert!(stderr.contains("only tiny values") && !folder.path("faint.mxg").exists(), "{stderr}");
    }
}

#[test]
fn a_killed_build_goes_on_from_its_parts_and_writes_the_same_bytes() {
    let folder = Folder::new();
    write_npy(&folder, "long.npy", [40, 30, 40_000], cells);
    folder.run("build long.npy -o whole-run.mxg");
    let mut child = folder.command("build -q long.npy -o long.mxg").spawn().unwrap();
    while !folder.path("long.mxg.parts/part-0").exists() {
        assert!(child.try_wait().unwrap().is_none(), "it was done before it could be killed");
        sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    let (_, stderr) = folder.exits(0, "build long.npy -o long.mxg");
    assert!(stderr.contains("resuming an earlier build"), "{stderr}");
    assert!(
        folder.read("long.mxg") == folder.read("whole-run.mxg") && !folder.path("long.mxg.parts").exists()
    );
}

#[test]
fn chunks_are_read_part_by_part_whatever_their_shape() {
    let (folder, size) = (Folder::new(), [700, 530, 3]);
    write_npy(&folder, "cells.npy", size, cells);
    folder.run("build cells.npy -o expected.mxg");
    for [width, height] in [[100, 90], [600, 16]] {
        let store = format!("{width}.zarr");
        fs::create_dir(folder.path(&store)).unwrap();
        let array = serde_json::json!({
            "zarr_format": 2, "shape": [3, 530, 700], "chunks": [3, height, width], "dtype": "|u1", "order": "C",
            "compressor": null, "fill_value": 0, "filters": null,
        });
        folder.write(&format!("{store}/.zarray"), array.to_string());
        for (x, y) in
            (0..size[0].div_ceil(width)).flat_map(|x| (0..size[1].div_ceil(height)).map(move |y| (x, y)))
        {
            let label = |at: usize| {
                cells(x * width + at % width, y * height + at / width % height, at / width / height)
            };
            folder
                .write(&format!("{store}/0.{y}.{x}"), (0..3 * width * height).map(label).collect::<Vec<_>>());
        }
        // Links in a circle must not trap the search for changed files.
        #[cfg(unix)]
        for name in ["a", "b"] {
            std::os::unix::fs::symlink(".", folder.path(&format!("{store}/{name}"))).unwrap();
        }
        folder.run(&format!("build {store} -o chunked.mxg"));
        assert!(folder.read("chunked.mxg") == folder.read("expected.mxg"), "{store}");
    }
}
