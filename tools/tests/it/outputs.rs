//! What writing an output must not destroy.

use crate::Folder;

#[test]
fn no_command_overwrites_its_input() {
    let folder = Folder::new();
    folder.run("build labels.npy -o labels.mxg");
    let header = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 2 2\nencoding: raw\nbyte skip: -1\ndata file: labels.npy\n";
    folder.write("detached.nhdr", header);
    let before = folder.read("labels.npy");
    for arguments in [
        "export labels.npy -o ./labels.npy",
        "build labels.mxg -o labels.mxg",
        "export detached.nhdr -o labels.npy",
    ] {
        folder.refuses(1, arguments, &["would overwrite the input"]);
    }
    folder.refuses(1, "build labels.mxg -o labels.npy", &["only a file that ends in .mxg"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("labels.npy", folder.path("link.npy")).unwrap();
        folder.refuses(1, "export link.npy -o labels.npy", &["would overwrite the input"]);
    }
    assert!(folder.read("labels.npy") == before);
}

#[test]
fn no_export_overwrites_the_entry_of_a_folder_that_it_reads() {
    let folder = Folder::new();
    let labels = folder.read("labels.npy");
    std::fs::create_dir_all(folder.path("data/case/masks")).unwrap();
    for name in ["seg.npy", "masks/a.npy", "masks/b.npy"] {
        folder.write(&format!("data/case/{name}"), &labels);
    }
    for (dataset, name) in [("case/seg.npy", "data/case/seg.npy"), ("case/masks", "data/case/masks/b.npy")] {
        let arguments = format!("export data --dataset {dataset} --roi 0:8,0:8,0:8 -o {name}");
        folder.refuses(1, &arguments, &["would overwrite the input"]);
        assert!(folder.read(name) == labels);
    }
    for _ in 0..2 {
        folder.run("export data --dataset case/seg.npy -o data/case/copy.npy");
    }
}

#[test]
fn an_unwritable_output_is_found_before_the_input_is_opened() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("folder.mxg")).unwrap();
    folder.refuses(1, "build absent.npy -o nowhere/out.mxg", &["cannot write nowhere/out.mxg", "no folder"]);
    folder.refuses(1, "build absent.npy -o folder.mxg", &["it is a folder"]);
    folder.refuses(2, "export absent.npy -o out.png", &[".npy or .nrrd"]);
}

#[test]
fn no_command_overwrites_a_part_of_its_input() {
    let folder = Folder::new();
    let nrrd = "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 2 2 2\nencoding: raw\nbyte skip: -1\ndata file:";
    folder.write("numbered.nhdr", format!("{nrrd} part%02d.npy 1 2 1\n"));
    folder.write("listed", format!("{nrrd} LIST\npart01.npy\npart02.npy\n"));
    folder.write(
        "detached.mhd",
        "NDims = 3\nDimSize = 2 2 1\nElementType = MET_UCHAR\nElementDataFile = part02.npy\n",
    );
    folder.write("scene.toml", "[[table]]\nfile = 'table.json'");
    ["store.zarr", "slices", "masks"].iter().for_each(|name| std::fs::create_dir(folder.path(name)).unwrap());
    for name in [
        "part01.npy",
        "part02.npy",
        "table.json",
        "store.zarr/zarr.json",
        "store.zarr/info.json",
        "slices/0.png",
        "masks/liver.nrrd",
        "far.png",
        "pair.img",
    ] {
        folder.write(name, "data");
    }
    for arguments in [
        "export numbered.nhdr -o part02.npy",
        "export listed -o part02.npy",
        "export masks -o masks/liver.nrrd",
        "export detached.mhd -o part02.npy",
        "render labels.npy --scene scene.toml -o out.png --stats table.json",
        "render store.zarr/zarr.json -o out.png --trace store.zarr/info.json",
        "render slices --orbit 2 -o slices/{}.png",
    ] {
        folder.refuses(1, arguments, &["would overwrite the input"]);
    }
    folder.refuses(1, "render slices -o slices/new.png", &["taken for a slice"]);
    folder.refuses(1, "render pair.hdr -o out.png --stats pair.img", &["only a file that ends in .json"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../far.png", folder.path("slices/1.png")).unwrap();
        folder.refuses(1, "render slices -o far.png", &["would overwrite the input"]);
        std::os::unix::fs::symlink("labels.npy", folder.path("link.mxg")).unwrap();
        folder.refuses(1, "build labels.npy -o link.mxg", &["would overwrite the input"]);
    }
    folder.run("export numbered.nhdr -o part.npy");
    folder.run("export numbered.nhdr -o part.npy");
}

/// A limit on the size of files stops the first write beyond it: with a fatal signal, or like a full disk if that
/// is ignored.
#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_kill_while_writing_leaves_the_earlier_output_alone() {
    let folder = Folder::new();
    for (command, name) in [("build", "out.mxg"), ("export", "out.npy"), ("export", "out.nrrd")] {
        for (signal, code) in [("trap '' XFSZ;", Some(1)), ("", None)] {
            folder.write(name, "earlier");
            let (files, script) =
                (folder.file_count(), format!("ulimit -c 0; ulimit -f 1; {signal} exec \"$@\""));
            let mut shell = std::process::Command::new("sh");
            shell.args([
                "-c",
                &script,
                "sh",
                env!("CARGO_BIN_EXE_mixgraph"),
                command,
                "labels.npy",
                "-o",
                name,
            ]);
            let output = shell.current_dir(&folder.0).output().unwrap();
            assert_eq!(output.status.code(), code, "{output:?}");
            assert!(
                code.is_none()
                    || String::from_utf8_lossy(&output.stderr).contains(&format!("cannot write {name}"))
            );
            assert_eq!((folder.read(name), folder.file_count()), (b"earlier".to_vec(), files), "{name}");
        }
    }
}
