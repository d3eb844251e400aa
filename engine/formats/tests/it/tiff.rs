//! Which pages of a TIFF make the volume, and which voxel size it has.

use crate::{fixtures::pictures::*, support::*};

fn rgb_page(z: usize) -> Page {
    Page::new(big(3, slice(z))).tag(258, &[8; 3]).tag(262, &[2]).tag(277, &[3])
}

fn slices(numbers: impl IntoIterator<Item = usize>) -> Vec<i128> {
    ids(numbers.into_iter().flat_map(slice))
}

#[test]
fn each_series_has_its_own_voxel_size() {
    let page = |z, per_unit, depth| {
        let description = format!(r#"{{"shape": [2, 18, 21], "spacing": {depth}, "unit": "um"}}"#);
        plain_page(z).described(&description).tag(282, &[per_unit, 1]).tag(283, &[per_unit, 1])
    };
    let folder = Folder::new();
    let path =
        folder.write("a.tif", tiff([page(0, 8, 1), plain_page(1), page(2, 2, 3), plain_page(3)], false));
    assert_eq!(read(&path, "--dataset 0").spacing(), ([0.125, 0.125, 1.0], "um"));
    let second = read(&path, "--dataset 1");
    assert_eq!((second.spacing(), &second.ids), (([0.5, 0.5, 3.0], "um"), &slices(2..4)));
}

#[test]
fn imagej_s_pages_come_in_the_order_that_it_names() {
    let folder = Folder::new();
    for (order, expected) in [("", [1, 3, 5]), ("order=zct\n", [3, 4, 5])] {
        let description = format!("ImageJ=1.54\nimages=6\nchannels=2\nslices=3\n{order}");
        let path = folder.write("a.tif", tiff((0..6).map(|z| plain_page(z).described(&description)), false));
        assert!(read(&path, "--channel 1").ids == slices(expected), "{order}");
    }
}

#[test]
fn colours_are_ids_beside_channels_and_where_they_are_counted_as_channels() {
    let folder = Folder::new();
    let file = |description: &str| {
        folder.write("a.tif", tiff((0..4).map(|z| rgb_page(z).described(description)), false))
    };
    assert!(
        read(&file("ImageJ=\nhyperstack=true\nimages=12\nchannels=3\nslices=4\n"), "").ids == slices(0..4)
    );
    assert!(read(&file(&ome("SizeZ=\"2\" SizeC=\"6\"", "<TiffData/>")), "--channel 1").ids == slices([1, 3]));
}

#[test]
fn smaller_copies_are_scales_and_a_transparency_mask_is_none() {
    let small = |bytes: &[u8], kind| {
        Page::new(bytes.to_vec())
            .tag(254, &[kind])
            .tag(256, &[bytes.len() as u64])
            .tag(257, &[1])
            .tag(258, &[8])
    };
    let mask = Page::new(vec![255; 3 * SIZE[1]]).tag(254, &[4]).tag(258, &[1]).tag(262, &[4]);
    let folder = Folder::new();
    let path =
        folder.write("a.tif", tiff([plain_page(0), mask, small(&[7], 1), small(&[4, 5, 6], 1)], false));
    assert!(read(&path, "").ids == slices([0]));
    assert_eq!(read(&path, "--scale 1").ids, [4, 5, 6]);
    assert_eq!(read(&path, "--scale 2").ids, [7]);
    assert_refused(&path, "--scale 3", &["3 scales"]);
}

#[test]
fn ome_s_planes_lie_in_this_file_unless_they_name_another() {
    let planes = "<TiffData PlaneCount=\"2\"/>\
                  <TiffData FirstZ=\"2\" IFD=\"0\" PlaneCount=\"2\"><UUID FileName=\"b.ome.tif\"/></TiffData>";
    let (folder, description) = (Folder::new(), ome("SizeZ=\"4\"", planes));
    let path = folder.write("a.ome.tif", tiff((0..2).map(|z| plain_page(z).described(&description)), false));
    assert_refused(&path, "", &["b.ome.tif", "missing"]);
    folder.write("b.ome.tif", tiff((2..4).map(plain_page), false));
    assert!(read(&path, "").ids == slices(0..4));
}

#[test]
fn slices_keep_their_voxel_size_however_long_their_ome_xml_is() {
    let planes = format!("<TiffData><UUID FileName=\"{}\"/></TiffData>", "n".repeat(1000)).repeat(100);
    let (folder, description) = (Folder::new(), ome("SizeZ=\"2\"", &planes));
    for z in 0..2 {
        folder.write(&format!("slices/{z}.tif"), tiff([plain_page(z).described(&description)], false));
    }
    assert_eq!(read(&folder.path("slices"), "").spacing(), (SPACING, "um"));
}
