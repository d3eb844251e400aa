//! Every format gives the same voxels, whole and in part.

use std::fs;

use mixgraph_formats::open;
use mixgraph_volume::{Slab, Voxels};
use serde_json::json;

use crate::{
    fixtures::{self, pictures, single, stores},
    support::*,
};

#[test]
fn every_format_gives_the_known_volume() {
    let folder = Folder::new();
    for fixture in fixtures::all(&folder) {
        let (volume, name) = (read(&fixture.path, fixture.options), fixture.path.display());
        assert_eq!(volume.info.geometry.size, SIZE.map(|edge| edge as u64), "{name}");
        assert!(volume.ids == ids(labels()), "{name}");
        let spacing = if fixture.has_spacing { SPACING } else { [1.0; 3] };
        assert_eq!(volume.info.geometry.spacing.to_array(), spacing, "{name}");
    }
}

#[test]
fn a_region_has_its_voxels_and_keeps_its_place() {
    let folder = Folder::new();
    for fixture in fixtures::all(&folder) {
        let (whole, name) = (read(&fixture.path, fixture.options).info.geometry, fixture.path.display());
        let part = read(&fixture.path, &format!("{} --roi 3:20,9:12,1:19", fixture.options));
        assert!(part.ids == ids(positions([3, 9, 1], [17, 3, 18]).map(label)), "{name}");
        assert_eq!(
            part.info.geometry.origin,
            whole.origin + whole.direction * (whole.spacing * glam::dvec3(3.0, 9.0, 1.0)),
            "{name}"
        );
        assert_refused(
            &fixture.path,
            &format!("{} --roi 0:22,0:1,0:1", fixture.options),
            &["--roi", "0:21,0:18,0:19"],
        );
    }
}

#[test]
fn a_region_reads_only_its_own_chunks() {
    let folder = Folder::new();
    let path = stores::zarr_2(&folder, "huge.zarr", "C");
    let metadata = fs::read_to_string(path.join(".zarray")).unwrap();
    folder.write("huge.zarr/.zarray", metadata.replace("[19,18,21]", "[100000,100000,100000]"));
    folder.write("huge.zarr/0.0.1", "damaged");
    assert_eq!(read(&path, "--roi 0:8,0:18,0:19").ids, ids(positions([0; 3], [8, 18, 19]).map(label)));
    assert_eq!(
        read(&path, "--roi 99998:100000,500:501,99999:100000").ids,
        [7, 7],
        "absent chunks hold the fill value"
    );
    assert_refused(&path, "--roi 0:9,0:1,0:1", &["chunk 0.0.1"]);
    assert_refused(&path, "", &["too large", "--roi"]);
}

#[test]
fn wide_slices_come_in_bounded_slabs() {
    // Sixteen slices of 4200 x 4100 bytes are more than one slab may be, and gzip cannot be read out of order.
    let folder = Folder::new();
    let header = single::nrrd("type: uint8\ndimension: 3\nsizes: 4200 4100 16\nencoding: gzip", &[]);
    let mut slice = vec![0; 4200 * 4100];
    slice[4200 * 4000 + 7] = 9;
    let mut source =
        open(&folder.write("wide.nrrd", [header, gzip(&slice).repeat(16)].concat()), &options("")).unwrap();
    let (mut slab, mut marked) = (Slab::default(), Vec::new());
    while source.read_slab(&mut slab).unwrap() {
        let Voxels::Bits8(samples) = &slab.voxels else { panic!("not bytes") };
        assert!(samples.len() <= 64 << 20);
        let rows = samples.chunks(slab.size[0]).enumerate().filter(|(_, row)| row[7] == 9);
        marked.extend(rows.map(|(row, _)| (slab.start[1] as usize + row % slab.size[1], row / slab.size[1])));
    }
    assert_eq!(marked, (0..16).map(|z| (4000, z)).collect::<Vec<_>>());
}

#[test]
fn a_picture_is_one_slice_and_a_palette_index_is_the_id() {
    let folder = Folder::new();
    let picture =
        pictures::png([3, 2], png::ColorType::Indexed, png::BitDepth::Four, &[0x01, 0xf0, 0x72, 0x30]);
    let volume = read(&folder.write("palette.png", picture), "");
    assert_eq!((volume.info.geometry.size, volume.ids), ([3, 2, 1], vec![0, 1, 15, 7, 2, 3]));
    let page = pictures::Page::new(vec![0b1010_0000, 0b0110_0000])
        .tag(256, &[3])
        .tag(257, &[2])
        .tag(258, &[1])
        .tag(262, &[3]);
    assert_eq!(read(&folder.write("mask.tif", pictures::tiff([page], false)), "").ids, [1, 0, 1, 0, 1, 1]);
    let colours = pictures::png([1, 1], png::ColorType::Rgba, png::BitDepth::Eight, &[255, 2, 3, 4]);
    assert_eq!(read(&folder.write("colour.png", colours), "").ids, [255 * 65536 + 2 * 256 + 3]);
}

#[test]
fn a_missing_or_odd_slice_is_named() {
    let folder = Folder::new();
    for z in [8, 9, 11, 12] {
        folder.write(&format!("gap/s{z:03}.png"), pictures::grey_png(z));
    }
    assert_refused(&folder.path("gap"), "", &["\"s010.png\" is missing"]);
    folder
        .write("gap/s010.png", pictures::png([1, 1], png::ColorType::Grayscale, png::BitDepth::Eight, &[0]));
    assert_refused(&folder.path("gap"), "", &["s010.png", "size"]);

    let short =
        (0..3).map(|z| pictures::plain_page(z).described(&pictures::ome("SizeZ=\"4\"", "<TiffData/>")));
    assert_refused(&folder.write("short.ome.tif", pictures::tiff(short, false)), "", &["Z=3", "missing"]);
    let detached =
        single::nrrd("type: uint8\ndimension: 2\nsizes: 1 1\nencoding: raw\ndata file: gone.raw", &[]);
    assert_refused(&folder.write("detached.nhdr", detached), "", &["gone.raw", "missing"]);
}

/// Chunks of the 256 values `i / 50 * 1000` as `<u4`, packed by numcodecs 0.16.
const PACKED: [(&str, &str); 5] = [
    (
        "blosc",
        "0201000400040000000400007700000014000000140000002300000000e0ba030300e80300e029030203000014000000\
         23e8030000e082030300d00700e06103020700001400000023d0070000e04a030300b80b00e09903020b000017000000\
         23b80b0000e0130301a00fe0bd03018813e00b03010000",
    ),
    (
        "blosc",
        "02019404000400000004000063000000140000004b00000028b52ffd6000030d02005202060de019c6e051cc00002ef0\
         b90ea495a9987eb0d4bff1c33412a0002b731d60276e075caa100dd3b33192a101ef068f92207cddc030088b8f230b26\
         527c02",
    ),
    (
        "blosc",
        "02016104000400000004000070000000140000001a00000078da63602015bc20195c2019ec20192c20197480010057d4\
         9c511a00000078da6360201530930cd84906dc24037e9281301800002c31077b0c00000078da636018d9000001000001\
         0c00000078da636018d9000001000001",
    ),
    (
        "lzma",
        "fd377a585a000004e6d6b4460200210116000000742fe5a3e003ff001a5d00006f692a563d98f67e8af4c50d9eabc41e\
         bac74f5856c0d53100000000df92e2e357a77577000136800800000010a82465b1c467fb020000000004595a",
    ),
    ("lz4", "000400001f000100b42fe8030400b32fd0070400b32fb80b0400b32fa00f0400b32d88130400500088130000"),
];

#[test]
fn chunks_from_the_reference_compressors_are_read() {
    let folder = Folder::new();
    for (codec, hex) in PACKED {
        let metadata = json!({"zarr_format": 2, "shape": [16, 16], "chunks": [16, 16], "dtype": "<u4", "compressor": {"id": codec}});
        folder.write("a/.zarray", metadata.to_string());
        folder.write("a/0.0", unhex(hex));
        assert_eq!(read(&folder.path("a"), "").ids, ids((0..256).map(|at| at / 50 * 1000)), "{codec}");
    }
}

#[test]
fn a_vti_is_put_together_from_its_pieces_only_if_none_is_missing() {
    let piece = |number: usize| {
        let start = [number % 2 * 10, 0, number / 2 * 6];
        let values: Vec<_> = positions(start, [11, 18, 7]).map(|voxel| label(voxel).to_string()).collect();
        let [x, _, z] = start;
        format!(
            "<Piece Extent=\"{x} {} 0 17 {z} {}\"><PointData><DataArray type=\"UInt16\" Name=\"ids\" \
             format=\"ascii\">{}</DataArray></PointData></Piece>",
            x + 10,
            z + 6,
            values.join(" ")
        )
    };
    let folder = Folder::new();
    let file = |pieces: &[usize]| {
        let pieces: String = pieces.iter().copied().map(piece).collect();
        let image = format!("<ImageData WholeExtent=\"0 20 0 17 0 18\">{pieces}</ImageData>");
        folder.write("a.vti", format!("<VTKFile type=\"ImageData\">{image}</VTKFile>"))
    };
    assert!(read(&file(&[5, 0, 3, 2, 1, 4]), "").ids == ids(labels()));
    for lost in 0..6 {
        // Another piece takes its place, so that their sizes still add up.
        let pieces: Vec<_> =
            (0..6).map(|number| if number == lost { (number + 1) % 6 } else { number }).collect();
        assert_refused(&file(&pieces), "", &["pieces are missing"]);
    }
}
