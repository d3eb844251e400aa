//! Where a voxel's size comes from, and in which unit.

use serde_json::{Value, json};

use crate::{
    fixtures::{pictures::*, single::*, stores::*},
    support::*,
};

const NO_SIZE: &str = "gives no voxel size";

fn two_slices(page: impl Fn(Page) -> Page) -> Vec<u8> {
    tiff((0..2).map(|z| page(plain_page(z))), false)
}

#[test]
fn every_axis_is_converted_to_the_unit_of_x() {
    let folder = Folder::new();
    for (unit, metres) in [
        ("fm", 1e-15),
        ("picometre", 1e-12),
        ("Å", 1e-10),
        ("\u{212b}", 1e-10),
        ("Angstroms", 1e-10),
        ("µm", 1e-6),
        ("μm", 1e-6),
        ("microns", 1e-6),
        ("MM", 1e-3),
        ("cm", 1e-2),
        ("inch", 0.0254),
        ("decimeter", 0.1),
        ("m", 1.0),
        ("dam", 10.0),
        ("hm", 100.0),
        ("kilometers", 1e3),
        ("Mm", 1e6),
        ("yottameter", 1e24),
    ] {
        let attributes = json!({"resolution": [4, 5, 3], "offset": [0, 0, 6], "units": ["mm", "mm", unit]});
        let geometry = read(&tiny_n5(&folder, "a", &[2, 2, 2], attributes), "").info.geometry;
        let is_right = |found: f64, given: f64| (found / (given * metres * 1e3) - 1.0).abs() < 1e-12;
        assert!(
            is_right(geometry.spacing.z, 3.0) && is_right(geometry.origin.z, 6.0) && geometry.unit == "mm",
            "{unit}"
        );
    }
    let odd = json!({"resolution": [4, 5, 40], "units": ["nm", "nm", "section"]});
    read(&tiny_n5(&folder, "a", &[2, 2, 2], odd), "").assert_warns("\"section\" along z cannot be converted");

    for fields in [
        "spacings: 4 5 0.04\nunits: \"nm\" \"nm\" \"um\"",
        "space dimension: 3\nspace directions: (4,0,0) (0,5,0) (0,0,0.04)\nspace units: \"nm\" \"nm\" \"um\"",
    ] {
        let file =
            nrrd(&format!("type: uint8\ndimension: 3\nsizes: 2 2 2\nencoding: raw\n{fields}"), &[0; 8]);
        assert_eq!(read(&folder.write("a.nrrd", file), "").spacing(), (SPACING, "nm"));
    }
    for attributes in [
        json!({"dimension_units": ["0.04um", [5, "nm"], "4e0 nm"]}),
        json!({"resolution": [40, 5, 4], "dimension_units": ["nm", "nm", "nm"]}),
        json!({"resolution": 2, "voxel_size": [40, 5, 4], "unit": "nm"}),
        json!({"pixelWidth": 4, "pixelHeight": 5, "pixelDepth": 40, "pixelUnit": "nm"}),
        json!({"transform": {"axes": ["z", "y", "x"], "scale": [400, 5, 4], "units": ["Å", "nm", "nm"]}}),
    ] {
        assert_eq!(read(&tiny_zarr(&folder, "b", &[2, 2, 2], attributes), "").spacing(), (SPACING, "nm"));
    }
}

#[test]
fn tiff_resolutions_are_sizes_unless_they_are_for_print() {
    let folder = Folder::new();
    let resolved = |ratio: [u64; 2], unit: u64| {
        read(
            &folder
                .write("a.tif", two_slices(|page| page.tag(282, &ratio).tag(283, &ratio).tag(296, &[unit]))),
            "",
        )
    };
    for (ratio, unit, edge, name) in [
        ([100, 1], 3, 0.1, "mm"),
        ([254, 1], 2, 0.1, "mm"),
        ([100, 1], 4, 0.01, "mm"),
        ([1, 1], 5, 1.0, "um"),
    ] {
        let volume = resolved(ratio, unit);
        assert_eq!(volume.spacing(), ([edge; 3], name));
        volume.assert_warns("no distance between slices");
    }
    for (ratio, unit) in [([72, 1], 2), ([11811, 100], 3), ([1, 1], 1)] {
        resolved(ratio, unit).assert_warns(NO_SIZE);
    }
    for (description, per_unit, unit) in [
        (r#"{"spacing": 0.3, "unit": "mm"}"#, 10, 2),
        (r#"{"spacing": 300, "unit": "um"}"#, 100, 3),
        (r#"{"spacing": 0.03}"#, 100, 3),
        ("ImageJ=1.11a\nimages=2\nspacing=0.03\n", 100, 3),
    ] {
        let file = two_slices(|page| {
            page.described(description).tag(282, &[per_unit, 1]).tag(283, &[per_unit, 1]).tag(296, &[unit])
        });
        assert_eq!(
            read(&folder.write("a.tif", file), "").spacing(),
            ([0.1, 0.1, 0.3], "mm"),
            "{description}"
        );
    }
    let bare = two_slices(|page| page.described(r#"{"spacing": 40}"#).tag(282, &[1, 4]).tag(283, &[1, 5]));
    assert_eq!(read(&folder.write("a.tif", bare), "").spacing(), (SPACING, ""));
    let description = "ImageJ=1.54\nimages=2\nunit=\\u00C5\nzunit=\\u00B5m\nspacing=0.004\n";
    let imagej = two_slices(|page| page.described(description).tag(282, &[1, 4]).tag(283, &[1, 5]));
    assert_eq!(read(&folder.write("a.tif", imagej), "").spacing(), (SPACING, "angstrom"));
}

fn pyramid(folder: &Folder, multiscales: Value) {
    folder.write("a.zarr/.zattrs", json!({"multiscales": multiscales}).to_string());
    tiny_zarr(folder, "a.zarr/fine/image", &[2, 4, 6], json!({}));
    tiny_zarr(folder, "a.zarr/coarse/image", &[2, 2, 3], json!({}));
}

fn axes(unit: &str) -> Value {
    json!(["z", "y", "x"].map(|name| json!({"name": name, "unit": unit})))
}

#[test]
fn a_level_has_its_own_size_however_it_is_reached() {
    let folder = Folder::new();
    let level = |path: &str, scale: [f64; 3]| json!({"path": path, "coordinateTransformations": [{"type": "scale", "scale": scale}]});
    let levels = [level("fine/image", [20.0, 1.25, 1.0]), level("coarse/image", [20.0, 2.5, 2.0])];
    let doubled = [json!({"type": "scale", "scale": [2, 2, 2]})];
    pyramid(&folder, json!([{"axes": axes("nm"), "datasets": levels, "coordinateTransformations": doubled}]));
    for (path, words) in
        [("a.zarr", "--scale 1"), ("a.zarr", "--dataset coarse/image"), ("a.zarr/coarse/image", "")]
    {
        assert_eq!(read(&folder.path(path), words).spacing(), (SPACING, "nm"), "{path} {words}");
    }

    // Version 0.6 also leads on to other systems, and those transforms do not apply.
    let scale = json!({"type": "scale", "scale": [40, 5, 4]});
    let step = json!({"type": "sequence", "output": {"name": "own"}, "transformations": [scale, {"type": "rotation"}]});
    let systems = [json!({"name": "atlas", "axes": axes("mm")}), json!({"name": "own", "axes": axes("nm")})];
    let levels = [json!({"path": "fine/image", "coordinateTransformations": [step]})];
    pyramid(
        &folder,
        json!([{"coordinateSystems": systems, "datasets": levels, "coordinateTransformations": doubled}]),
    );
    let volume = read(&folder.path("a.zarr"), "");
    assert_eq!(volume.spacing(), (SPACING, "nm"));
    volume.assert_warns("\"rotation\" is not applied");
}

#[test]
fn a_group_gives_its_spacing_to_arrays_without_one() {
    let folder = Folder::new();
    folder.write("a.zarr/.zattrs", json!({"resolution": [40, 5, 4], "units": "nm"}).to_string());
    assert_eq!(
        read(&tiny_zarr(&folder, "a.zarr/b/cells", &[2, 2, 2], json!({})), "").spacing(),
        (SPACING, "nm")
    );
    let own = tiny_zarr(&folder, "a.zarr/own", &[2, 2, 2], json!({"voxel_size": 7}));
    assert_eq!(read(&own, "").spacing(), ([7.0; 3], "nm"));
    read(&tiny_zarr(&folder, "a.zarr/other.zarr", &[2, 2, 2], json!({})), "").assert_warns(NO_SIZE);

    for word in ["s", "", "scale"] {
        tiny_zarr(&folder, &format!("a.zarr/levels/{word}0"), &[2, 5, 9], json!({}));
        let coarse = read(&tiny_zarr(&folder, &format!("a.zarr/levels/{word}1"), &[2, 3, 4], json!({})), "");
        assert_eq!(coarse.spacing(), ([8.0, 10.0, 40.0], "nm"));
        coarse.assert_warns("taken from its size");
    }

    folder.write("b.zarr/.zattrs", json!({"offset": [3000, 2000, 1000], "units": "nm"}).to_string());
    let inner = tiny_zarr(&folder, "b.zarr/a", &[2, 2, 2], json!({"resolution": [1, 1, 1], "units": "um"}));
    assert_eq!(read(&inner, "").info.geometry.origin.to_array(), [1.0, 2.0, 3.0]);
    assert_eq!(read(&precomputed(&folder, "layer", false).join("fine"), "").spacing(), (SPACING, "nm"));
}

#[test]
fn anatomical_axes_are_turned_into_lps() {
    let folder = Folder::new();
    let runs = [("z", "inferior-to-superior"), ("y", "left-to-right"), ("x", "anterior-to-posterior")];
    let axes = runs
        .map(|(name, value)| json!({"name": name, "orientation": {"type": "anatomical", "value": value}}));
    pyramid(&folder, json!([{"axes": axes, "datasets": [{"path": "fine/image"}]}]));
    let geometry = read(&folder.path("a.zarr"), "").info.geometry;
    assert_eq!(geometry.direction.to_cols_array_2d(), [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
    assert!(geometry.anatomical);
}

#[test]
fn a_missing_size_is_reported_where_the_format_could_hold_one() {
    let folder = Folder::new();
    let twos =
        json!({"path": "coarse/image", "coordinateTransformations": [{"type": "scale", "scale": [1, 2, 2]}]});
    let ones =
        json!({"path": "fine/image", "coordinateTransformations": [{"type": "scale", "scale": [1, 1, 1]}]});
    pyramid(&folder, json!([{"axes": axes("pixel"), "datasets": [ones, twos]}]));
    read(&folder.path("a.zarr"), "--scale 1").assert_warns(NO_SIZE);
    let meta = "NDims = 3\nDimSize = 2 1 1\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n\0\0";
    for path in [
        folder.path("a.zarr"),
        tiny_n5(&folder, "a.n5", &[2, 2, 2], json!({})),
        folder.write("a.mha", meta),
        folder.write("a.nrrd", nrrd("type: uint8\ndimension: 3\nsizes: 2 2 2\nencoding: raw", &[0; 8])),
        folder.write(
            "a.mrc",
            mrc([0, 1, 2]).singles(40, &[0.0; 3]).set(0, little(4, [2, 1, 1, 0])).then(&[0; 2]),
        ),
        folder.write("a.tif", two_slices(|page| page)),
        folder.write(
            "b.tif",
            two_slices(|page| page.described("ImageJ=1.54\nimages=2\n").tag(282, &[1, 1]).tag(283, &[1, 1])),
        ),
    ] {
        read(&path, "").assert_warns(NO_SIZE);
        assert_eq!(read(&path, "--spacing 1,1,1").warnings, [""; 0], "{}", path.display());
    }
    let flat = tiny_zarr(&folder, "flat", &[2, 2, 2], json!({"dimension_units": [null, "5nm", "4nm"]}));
    read(&flat, "").assert_warns("no voxel size along z,");
    assert!(read(&folder.write("a.npy", npy("|u1", false, &[2, 2, 2], &[0; 8])), "").warnings.is_empty());
}
