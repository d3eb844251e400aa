//! Damaged files are refused or read, and never crash.

use std::{
    fs,
    path::{Path, PathBuf},
};

use mixgraph_formats::open;
use mixgraph_volume::{ReadError, Slab};

use crate::{
    fixtures::{self, Fixture, dicom, medical, pictures, single::*},
    support::*,
};

/// The files that a fixture consists of, in a fixed order, without those that readers pass over.
fn files(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else { return vec![path.to_owned()] };
    let mut found: Vec<PathBuf> = entries.flat_map(|entry| files(&entry.unwrap().path())).collect();
    found.retain(|file| fs::read(file).unwrap() != b"stray");
    found.sort();
    found
}

/// Overwriting in place would make some file systems wait for the disk.
fn replace(file: &Path, bytes: &[u8]) {
    fs::remove_file(file).unwrap();
    fs::write(file, bytes).unwrap();
}

/// Reads the first slabs. A changed size may describe a huge volume that is valid, and mostly empty.
fn sample(fixture: &Fixture) -> Result<(), ReadError> {
    let mut source = open(&fixture.path, &options(fixture.options))?;
    let mut slab = Slab::default();
    for _ in 0..if source.info().geometry.voxel_count() < 1 << 22 { 64 } else { 0 } {
        source.read_slab(&mut slab)?;
    }
    Ok(())
}

#[track_caller]
fn assert_no_panic(error: &ReadError, what: &str) {
    assert!(!error.to_string().contains("a decoder gave up"), "{what}: {error}");
}

#[test]
fn a_truncated_file_is_refused_or_has_lost_nothing() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    for fixture in fixtures::all(&folder) {
        let files = files(&fixture.path);
        for round in 0..60 {
            let file = random.choice(&files).unwrap();
            let whole = fs::read(file).unwrap();
            let length = match round % 3 {
                0 => random.usize(..whole.len()),
                1 => random.usize(..whole.len().min(400)),
                _ => whole.len() - 1 - random.usize(..whole.len().min(40)),
            };
            replace(file, &whole[..length]);
            let what = format!("{} cut to {length}", file.display());
            match try_read(&fixture.path, fixture.options) {
                Ok(volume) => {
                    // Text that is cut within its last number is still valid.
                    let is_text =
                        ["text.nrrd", "text.am", "text.vtk"].iter().any(|name| file.ends_with(name));
                    let sure = volume.ids.len() - usize::from(is_text);
                    assert!(
                        volume.ids[..sure] == ids(labels())[..sure] && sure + 1 >= labels().count(),
                        "{what} was misread"
                    );
                }
                Err(error) => assert_no_panic(&error, &what),
            }
            replace(file, &whole);
        }
    }
}

#[test]
fn a_mutated_file_never_panics() {
    const NUMBERS: [&str; 7] = ["0", "-1", "65536", "4294967296", "18446744073709551615", "1e308", "nan"];
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(2));
    for fixture in fixtures::all(&folder) {
        let (files, mut refused) = (files(&fixture.path), 0);
        for round in 0..1500 {
            // Where only a few bytes of a file matter, it can take longer to hit one.
            if round >= 150 && refused > 0 {
                break;
            }
            // Metadata sorts to one end of a store's files.
            let file = &files[[0, files.len() - 1, random.usize(..files.len())][round % 3]];
            let whole = fs::read(file).unwrap();
            let mut bytes = whole.clone();
            let near_an_end = random.usize(..bytes.len().min(300));
            let at =
                [near_an_end, bytes.len() - 1 - near_an_end, random.usize(..bytes.len())][random.usize(..3)];
            let digit = bytes[at..].iter().position(u8::is_ascii_digit).map_or(at, |offset| at + offset);
            match random.u8(..4) {
                0 => bytes[at] ^= 1 << random.u8(..8),
                1 => bytes[at..].iter_mut().take(random.usize(1..9)).for_each(|byte| *byte = 0xff),
                2 => bytes[at] = 0,
                _ => drop(bytes.splice(digit..=digit, NUMBERS[random.usize(..NUMBERS.len())].bytes())),
            }
            replace(file, &bytes);
            if let Err(error) = sample(&fixture) {
                assert_no_panic(&error, &format!("{} in round {round}", file.display()));
                refused += 1;
            }
            replace(file, &whole);
        }
        // The samples of a pair have no structure to damage.
        assert!(
            refused > 0 || fixture.path.ends_with("pair.img"),
            "no damage to {} was noticed",
            fixture.path.display()
        );
    }
}

#[test]
fn a_header_that_claims_too_much_is_refused_on_opening() {
    let folder = Folder::new();
    let huge =
        |encoding: &str| format!("type: uint8\ndimension: 3\nsizes: 4000 4000 4000\nencoding: {encoding}");
    let meta = "NDims = 3\nDimSize = 4000 4000 4000\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n";
    let page = || pictures::plain_page(0).tag(256, &[40_000]).tag(257, &[40_000]);
    let zarr = r#"{"zarr_format": 2, "shape": [9, 9, 9], "chunks": [4000, 4000, 4000], "dtype": "|u1"}"#;
    let amira = |format: &str, packing: &str| {
        let header = format!("define Lattice 4000 4000 4000\nLattice {{ byte Labels }} @1{packing}");
        medical::amira(format, &header, &[&[b'1'; 100]])
    };
    let vtk =
        b"DATASET STRUCTURED_POINTS DIMENSIONS 4000 4000 4000 POINT_DATA 64000000000 SCALARS a char\n1 2 3";
    let seg =
        |pixels| dicom::segmentation("BINARY", [4000, 4000, 1], vec![dicom::frame([0.0; 3], 1)], pixels);
    for (name, bytes, phrase) in [
        ("raw.nrrd", nrrd(&huge("raw"), &[0; 100]), "truncated"),
        ("gzip.nrrd", nrrd(&huge("gzip"), &gzip(&[0; 100])), "truncated"),
        ("text.nrrd", nrrd(&huge("text"), b"1 2 3"), "truncated"),
        ("a.mha", meta.into(), "truncated"),
        ("a.nii.gz", gzip(&nifti(&[4000; 3]).then(&[0; 100])), "truncated"),
        ("a.mrc", mrc([0, 1, 2]).set(0, little(4, [4000; 3])).then(&[0; 100]), "truncated"),
        ("a.mgz", gzip(&medical::mgh([4000, 4000, 4000, 1], 0).then(&[0; 100])), "truncated"),
        ("a.gipl", medical::gipl([4000; 3]).then(&[0; 100]), "truncated"),
        ("plain.am", amira("AmiraMesh BINARY", ""), "truncated"),
        ("text.am", amira("AmiraMesh ASCII", ""), "truncated"),
        ("runs.am", amira("AmiraMesh BINARY", "(HxByteRLE,4000000000)"), "truncated"),
        ("zip.am", amira("AmiraMesh BINARY", "(HxZip,100)"), "truncated"),
        ("plain.vtk", medical::vtk("BINARY", &[vtk]), "truncated"),
        ("text.vtk", medical::vtk("ASCII", &[vtk]), "truncated"),
        ("plain.dcm", dicom::EXPLICIT.file(&seg(dicom::Value::Bytes(vec![0; 100]))), "truncated"),
        ("runs.dcm", dicom::RLE.file(&seg(dicom::Value::Fragments(vec![vec![0; 100]]))), "truncated"),
        ("a.npz", zip(&[("a.npy", &npy("|u1", false, &[4000; 3], &[0; 100]))]), "truncated"),
        ("a.npy", npy("<u8", false, &[1 << 40; 3], &[]), "limit"),
        ("empty.npy", npy("<u8", false, &[3, 0, 3], &[]), "empty"),
        ("plain.tif", pictures::tiff([page()], false), "truncated"),
        ("packed.tif", pictures::tiff([page().tag(259, &[8])], false), "truncated"),
        ("a/.zarray", zarr.into(), "limit"),
        ("unknown.bin", vec![1; 100], "--raw"),
    ] {
        let error =
            open(&folder.write(name, bytes), &options("")).err().unwrap_or_else(|| panic!("{name} opened"));
        assert!(error.to_string().contains(phrase), "{name}: {error}");
    }
}

#[test]
fn a_huge_store_with_next_to_no_chunks_is_read_only_on_request() {
    let folder = Folder::new();
    let first_slab = |shape: &str, words: &str| {
        let metadata =
            format!(r#"{{"zarr_format": 2, "shape": [{shape}], "chunks": [16, 16, 16], "dtype": "|u1"}}"#);
        open(&folder.write("a/.zarray", metadata), &options(words))?.read_slab(&mut Slab::default())
    };
    folder.write("a/0.0.0", [1; 4096]);
    let error = first_slab("2000, 1000, 500", "").unwrap_err().to_string();
    assert!(error.contains("500 x 1000 x 2000") && error.ends_with("--roi 0:500,0:1000,0:2000"), "{error}");
    assert!(first_slab("2000, 1000, 500", "--roi 0:500,0:1000,0:2000").unwrap());
    // Few voxels, but many chunks to look for.
    assert!(first_slab("3000000, 1, 1", "").is_err());
    assert!(first_slab("512, 512, 512", "").unwrap());

    // 2 in 100 suffice, even where they lie together at the far end.
    for z in 132_300..135_000 {
        folder.write(&format!("a/{z}.0.0"), [1; 4096]);
    }
    assert!(first_slab("2160000, 1, 1", "").unwrap());
}

#[test]
fn a_wrong_checksum_is_noticed() {
    let folder = Folder::new();
    let mut packed = gzip(&nifti(&SIZE).then(&little(2, labels())));
    let at = packed.len() - 6;
    packed[at] ^= 1;
    assert_refused(&folder.write("a.nii.gz", packed), "", &["damaged"]);
}

#[test]
fn pages_in_a_loop_are_refused() {
    let folder = Folder::new();
    let mut file = pictures::tiff([pictures::plain_page(0)], false);
    let last_link = file.len() - 4;
    file.copy_within(4..8, last_link);
    assert_refused(&folder.write("loop.tif", file), "", &["loop"]);
}
