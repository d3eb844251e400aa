//! Images in files that the tests write, against their formulas and brute force.

use std::{collections::BTreeMap, fs, path::PathBuf};

use glam::{DMat3, DVec3, DVec4, I64Vec3, U64Vec3};
use mixgraph_graph::{BuildOptions, Graph, Groups, Merged, MixtureGraph, PagedGraph, PagedOptions};
use mixgraph_image::{Image, ImageSource, LabelFile, SheetRequest, Value};
use mixgraph_volume::{Geometry, MemoryVolume, Merge, Progress, SampleType, SegmentId};
use tempfile::TempDir;

fn voxels([width, height, depth]: [u64; 3]) -> impl Iterator<Item = U64Vec3> {
    (0..width * height * depth)
        .map(move |at| U64Vec3::new(at % width, at / width % height, at / width / height))
}

fn label_at(at: U64Vec3) -> u8 {
    (at.x / 9 + 5 * ((at.y + at.z) / 17)) as u8
}

fn value_at(at: U64Vec3) -> f64 {
    ((at.x * 7 + at.y * 131 + at.z * 1009) % 4093) as f64
}

fn labels() -> Geometry {
    Geometry {
        spacing: DVec3::new(2.0, 2.0, 4.0),
        origin: DVec3::new(10.0, -6.0, 3.0),
        unit: "um".into(),
        ..Geometry::new([41, 36, 20])
    }
}

fn graphs(geometry: &Geometry, folder: &TempDir) -> [Graph; 2] {
    let (ids, progress, mut options) = (
        voxels(geometry.size).map(label_at).collect::<Vec<_>>(),
        Progress::default(),
        PagedOptions::default(),
    );
    let volume = || MemoryVolume::new(geometry.clone(), SampleType::U8, &ids);
    options.page_edge = 16;
    let paged =
        PagedGraph::build(&mut volume(), folder.path().join("labels.mxg"), &options, &progress).unwrap();
    [MixtureGraph::build(&mut volume(), &BuildOptions::default(), &progress).unwrap().into(), paged.into()]
}

fn nrrd(folder: &TempDir, geometry: &Geometry, value: impl Fn(U64Vec3) -> f64) -> PathBuf {
    let vector = |vector: DVec3| format!("({},{},{})", vector.x, vector.y, vector.z);
    let ([x, y, z], unit, origin) = (geometry.size, &geometry.unit, vector(geometry.origin));
    let edges = [0, 1, 2].map(|axis| vector(geometry.direction.col(axis) * geometry.spacing[axis])).join(" ");
    let header = format!(
        "NRRD0004\ntype: double\ndimension: 3\nsizes: {x} {y} {z}\nspace dimension: 3\nspace directions: {edges}\n\
         space origin: {origin}\nspace units: \"{unit}\" \"{unit}\" \"{unit}\"\nendian: little\nencoding: raw\n\n"
    );
    let path = folder.path().join("image.nrrd");
    fs::write(
        &path,
        header
            .bytes()
            .chain(voxels(geometry.size).flat_map(|at| value(at).to_le_bytes()))
            .collect::<Vec<_>>(),
    )
    .unwrap();
    path
}

fn npy(folder: &TempDir, shape: &str, bytes: impl Iterator<Item = u8>) -> PathBuf {
    let header = format!("{{'descr': '|u1', 'fortran_order': False, 'shape': ({shape}), }}");
    let path = folder.path().join("image.npy");
    fs::write(
        &path,
        [&b"\x93NUMPY\x01\x00\x76\x00"[..], format!("{header:117}\n").as_bytes(), &bytes.collect::<Vec<_>>()]
            .concat(),
    )
    .unwrap();
    path
}

/// An OME-Zarr of 256³ voxels in chunks of 64³, in three scales. Each scale's chunks hold its number plus 10 times their place along z.
fn pyramid(folder: &TempDir) -> PathBuf {
    let (root, mut datasets) = (folder.path().join("image.zarr"), Vec::new());
    for scale in 0..3 {
        let (own, edge, factor) = (root.join(scale.to_string()), 256 >> scale, 1 << scale);
        fs::create_dir_all(&own).unwrap();
        let array = r#""zarr_format":2,"chunks":[64,64,64],"dtype":"|u1","compressor":null,"fill_value":0,"order":"C","filters":null"#;
        fs::write(own.join(".zarray"), format!(r#"{{{array},"shape":[{edge},{edge},{edge}]}}"#)).unwrap();
        for at in voxels([edge / 64; 3]) {
            fs::write(
                own.join(format!("{}.{}.{}", at.z, at.y, at.x)),
                vec![scale as u8 + 10 * at.z as u8; 64 * 64 * 64],
            )
            .unwrap();
        }
        let shift = f64::from(factor - 1) / 2.0;
        datasets.push(format!(
            r#"{{"path":"{scale}","coordinateTransformations":[{{"type":"scale","scale":[{factor},{factor},{factor}]}},
                {{"type":"translation","translation":[{shift},{shift},{shift}]}}]}}"#
        ));
    }
    let axes = ["z", "y", "x"]
        .map(|name| format!(r#"{{"name":"{name}","type":"space","unit":"micrometer"}}"#))
        .join(",");
    fs::write(root.join(".zgroup"), r#"{"zarr_format":2}"#).unwrap();
    fs::write(
        root.join(".zattrs"),
        format!(
            r#"{{"multiscales":[{{"version":"0.4","axes":[{axes}],"datasets":[{}]}}]}}"#,
            datasets.join(",")
        ),
    )
    .unwrap();
    root
}

fn open(path: PathBuf, labels: &Geometry) -> Image {
    Image::open(&ImageSource::new(path), labels, &LabelFile::default()).unwrap()
}

/// The mean, least, greatest and deviation of each label, from `divisions` samples of each of its voxels.
fn brute_force(
    image: &Geometry,
    divisions: U64Vec3,
    value: impl Fn(U64Vec3) -> f64,
    group: fn(u8) -> u8,
) -> BTreeMap<u8, [f64; 4]> {
    let (labels, mut values) = (labels(), BTreeMap::<u8, Vec<f64>>::new());
    for sample in voxels((U64Vec3::from(labels.size) * divisions).into()) {
        let world =
            labels.world_from_voxel().transform_point3((sample.as_dvec3() + 0.5) / divisions.as_dvec3());
        let at = image.world_from_voxel().inverse().transform_point3(world).floor().as_i64vec3();
        let is_inside = at.cmpge(I64Vec3::ZERO).all() && at.as_dvec3().cmplt(image.extent()).all();
        let own = values.entry(group(label_at(sample / divisions))).or_default();
        own.extend(is_inside.then(|| value(at.as_u64vec3())).filter(|value| value.is_finite()));
    }
    let summary = |values: &[f64]| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64;
        [
            mean,
            values.iter().copied().fold(f64::NAN, f64::min),
            values.iter().copied().fold(f64::NAN, f64::max),
            variance.sqrt(),
        ]
    };
    values.iter().map(|(&id, values)| (id, summary(values))).collect()
}

#[test]
fn intensities_are_those_of_brute_force_on_any_grid() {
    let folder = tempfile::tempdir().unwrap();
    let (labels, progress) = (labels(), Progress::default());
    let corner = labels.world_from_voxel().translation;
    let grid = |size, spacing: [f64; 3]| Geometry {
        size,
        spacing: spacing.into(),
        origin: corner + DVec3::from(spacing) / 2.0,
        ..labels.clone()
    };
    let turned = DMat3::from_rotation_z(0.4) * DMat3::from_rotation_x(-0.3);
    let value = |at: U64Vec3| if at.x + at.y == 7 { f64::NAN } else { 1e9 + value_at(at) };
    for (geometry, divisions) in [
        (labels.clone(), [1, 1, 1]),
        (grid([21, 18, 7], [4.0, 4.0, 12.0]), [1, 1, 1]),
        (grid([300, 72, 40], [0.25, 1.0, 2.0]), [8, 2, 2]),
        (Geometry { direction: turned, ..grid([19, 70, 22], [4.1, 4.3, 4.7]) }, [1, 1, 1]),
        (
            Geometry {
                direction: DMat3::from_cols(DVec3::Z, DVec3::NEG_X, DVec3::Y),
                origin: labels.origin + DVec3::X * 60.0,
                ..grid([20, 31, 36], [4.0, 2.0, 2.0])
            },
            [1, 1, 1],
        ),
    ] {
        let path = nrrd(&folder, &geometry, value);
        for (graph, group) in graphs(&labels, &folder).into_iter().zip([|id| id, |id: u8| id / 3 * 3]) {
            let merge =
                Merge::new((0..=255).map(|id| (SegmentId(id.into()), SegmentId(group(id).into()))).collect());
            let merged = Merged::shared(&graph, Groups::new(graph.segments(), &merge, &[]));
            let (image, expected) =
                (open(path.clone(), &labels), brute_force(&geometry, divisions.into(), value, group));
            let found = image.intensities(&merged, &progress).unwrap();
            assert!(found.len() == expected.len() && expected.values().any(|own| own[3] > 0.0));
            for (own, (id, expected)) in found.iter().zip(expected) {
                let is_close = |(own, expected): (&f64, f64)| {
                    (own - expected).abs() < 1e-3 || own.is_nan() && expected.is_nan()
                };
                assert!(
                    [own.mean(), own.min(), own.max(), own.std()].iter().zip(expected).all(is_close),
                    "{id}: {own:?}, {expected:?}"
                );
            }
            assert!(image.usage()[1] <= 8 * geometry.voxel_count(), "no voxel is read twice");
        }
    }
}

#[test]
fn an_image_is_placed_by_the_world_in_any_unit_or_else_by_its_voxels() {
    let (folder, labels) = (tempfile::tempdir().unwrap(), labels());
    let probe = |image: &Image| image.value_at(DVec3::new(5.5, 6.5, 7.5)).unwrap();
    let in_nanometres = Geometry {
        spacing: labels.spacing * 1e3,
        origin: (labels.origin + DVec3::X * 4.0) * 1e3,
        unit: "nm".into(),
        ..labels.clone()
    };
    let image = open(nrrd(&folder, &in_nanometres, value_at), &labels);
    assert_eq!(probe(&image), Some(Value::Grey(value_at(U64Vec3::new(3, 6, 7)))));
    assert_eq!(image.value_at(DVec3::splat(0.5)).unwrap(), None);
    assert!(image.warnings()[0].contains("--image-fit"));

    let mut source = ImageSource::new(nrrd(
        &folder,
        &Geometry { origin: DVec3::new(92.0, -6.0, 3.0), ..labels.clone() },
        value_at,
    ));
    let error = Image::open(&source, &labels, &LabelFile::default()).unwrap_err().to_string();
    assert!(
        error.contains("x 91 to 173, y -7 to 65, z 1 to 81 um")
            && error.contains("x 9 to 91, y -7 to 65, z 1 to 81 um"),
        "{error}"
    );
    source.fits_labels = true;
    assert_eq!(
        probe(&Image::open(&source, &labels, &LabelFile::default()).unwrap()),
        Some(Value::Grey(value_at(U64Vec3::new(5, 6, 7))))
    );

    // An array has no place, so it has the labels' voxels, also where a region was cut out of those.
    let colors = voxels(labels.size).flat_map(|at| at.to_array().map(|index| index as u8));
    let (source, mut file) = (ImageSource::new(npy(&folder, "20, 36, 41, 3", colors)), LabelFile::default());
    (file.options.roi, file.whole_size) = (Some("10:30,1:30,2:20".parse().unwrap()), Some(labels.size));
    let image = Image::open(&source, &labels.cut([10, 1, 2], [20, 29, 18]), &file).unwrap();
    assert_eq!(probe(&image), Some(Value::Rgb([15.0, 7.0, 9.0])));
    assert!(image.warnings().iter().all(|warning| !warning.contains("voxel size")), "{:?}", image.warnings());
}

#[test]
fn a_sheet_reads_only_the_chunks_and_the_scale_that_it_needs() {
    let (folder, progress) = (tempfile::tempdir().unwrap(), Progress::default());
    let (path, labels) = (pyramid(&folder), Geometry { unit: "um".into(), ..Geometry::new([256; 3]) });
    let chunk = 64 * 64 * 64;
    for (edge, pixel, scale, texels, chunks) in
        [(256.0, 1.0, 0, 256, 16), (20.0, 0.1, 0, 32, 1), (256.0, 2.5, 1, 128, 4), (256.0, 17.0, 2, 16, 1)]
    {
        let image = open(path.clone(), &labels);
        image.set_budget(5 * chunk);
        let corners = vec![DVec3::Z * 200.5, DVec3::new(edge, edge, 200.5)];
        let request = SheetRequest {
            plane: DVec4::new(0.0, 0.0, 1.0, -200.5),
            corners,
            pixel,
            is_linear: true,
            most_texels: 1 << 20,
        };
        let sheet = image.plan_sheet(&request).unwrap();
        assert_eq!((sheet.scale, sheet.size().to_array()), (scale, [texels; 2]));
        let expected = (scale + 10 * ((200 >> scale) / 64)) as f32;
        assert!(
            image.read_sheet(&sheet, &progress).unwrap().iter().all(|value| (value - expected).abs() < 1e-4)
        );
        assert!(image.usage()[0] <= 5 * chunk);
        assert_eq!(image.usage()[1], chunks * chunk);
    }

    fs::write(path.join("0/3.0.0"), "short").unwrap();
    let error = open(path, &labels).value_at(DVec3::Z * 200.0).unwrap_err().to_string();
    assert!(error.contains("image.zarr") && error.contains("3.0.0"), "{error}");
}

#[test]
fn the_automatic_window_leaves_out_the_extremes() {
    let (folder, labels) = (tempfile::tempdir().unwrap(), labels());
    let window = |value: fn(U64Vec3) -> f64| {
        open(nrrd(&folder, &labels, value), &labels).automatic_window(&Progress::default()).unwrap()
    };
    assert_eq!(
        window(|at| if at.element_sum() < 3 {
            1e12
        } else if at.z == 4 {
            f64::NAN
        } else {
            at.x as f64 - 9.0
        }),
        [-9.0, 31.0]
    );
    assert_eq!(window(|_| 0.0), [0.0, 1.0]);
    assert_eq!(window(|_| f64::NAN), [0.0, 1.0]);
}

#[test]
fn messages_name_the_flags_of_an_image_and_leave_the_users_words_alone() {
    let folder = tempfile::tempdir().unwrap();
    let refusal =
        |source: &ImageSource| Image::open(source, &labels(), &LabelFile::default()).unwrap_err().to_string();
    let mut source = ImageSource::new(npy(&folder, "2, 2, 2", 0..8));
    source.options.axes = Some("czyx".parse().unwrap());
    assert!(refusal(&source).contains(": --image-axes czyx does not name each axis"));

    let array = folder.path().join("runs.zarr/by--time");
    fs::create_dir_all(&array).unwrap();
    let metadata = r#"{"zarr_format": 2, "shape": [2, 2, 2], "chunks": [2, 2, 2], "dtype": "|u1"}"#;
    fs::write(array.join(".zarray"), metadata).unwrap();
    let mut source = ImageSource::new(folder.path().join("runs.zarr"));
    source.options.dataset = Some("all--raw".into());
    let message = refusal(&source);
    assert!(message.contains(r#": --image-dataset "all--raw" is none"#), "{message}");
    assert!(message.contains("\n  by--time  (2x2x2"), "{message}");
}
