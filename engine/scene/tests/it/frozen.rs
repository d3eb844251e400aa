//! Scene files of each released version. Every later release must read them whole, so they are never changed.

use std::path::{Path, PathBuf};

use glam::{DVec3, Vec3};
use mixgraph_graph::Regrouping;
use mixgraph_image::ImageSource;
use mixgraph_scene::{
    Axis, CameraSettings, ClipPlane, Color, ColorMap, Coloring, Condition, Filter, Frame, Keyframe,
    LabelStyle, Lens, Lod, Mapping, Opacity, RegionName, Rule, Scene, Shading, Slice, TableSource,
};
use mixgraph_volume::SegmentId;

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen").join(name)
}

fn changed<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

fn rule(change: impl FnOnce(&mut Rule)) -> Rule {
    changed(Rule::default(), change)
}

fn mapped(by: &str, change: impl FnOnce(&mut Mapping)) -> Option<Coloring> {
    Some(Coloring::Mapped(changed(Mapping::new(by), change)))
}

#[test]
fn every_key_is_read() {
    let mut scene = Scene::default();
    (scene.size, scene.shading, scene.filter) = ([640, 480], Shading::Full, Filter::Nearest);
    (scene.lod, scene.samples, scene.scale_bar, scene.show_zero) = (Lod::Auto { bias: -0.3 }, 9, true, true);
    scene.background = Color { srgb: [0x10, 0x20, 0x30], alpha: 0.1 };
    let (camera, light) = (&mut scene.camera, &mut scene.light);
    [camera.eye, camera.target, camera.up] =
        [DVec3::new(1e-9, -2.0, 0.1 + 0.2), DVec3::new(4.0, 5.0, 6.0), DVec3::Z].map(Some);
    camera.lens = Lens::Orthographic(Some(12.5));
    light.direction = Vec3::new(0.1, 0.2, 0.3);
    (light.ambient, light.diffuse, light.specular, light.shininess) = (0.7, 0.6, 0.5, 3.0);
    scene.clip.bounds = Some([DVec3::new(0.0, 1.0, 2.0), DVec3::new(10.0, 20.5, 30.0)]);
    scene.clip.planes = vec![ClipPlane { point: DVec3::new(1.0, 2.0, 3.0), normal: DVec3::NEG_Y }];
    scene.slice = Some(Slice { axis: Axis::Y, index: 7 });
    scene.tables = vec![changed(TableSource::new(path("table.csv")), |table| {
        (table.id_offset, table.options.decimal) = (-1, Some(','));
        (table.options.id_column, table.options.encoding) = (Some("Key".into()), Some("shift_jis".into()));
    })];
    scene.rules = vec![
        rule(|rule| {
            (rule.title, rule.enabled, rule.invert) = ("say \"hi\" \\ µ\n".into(), false, true);
            let ids = [(-3, -3), (10, 20), (u64::MAX.into(), u64::MAX.into())];
            rule.ids = Some(ids.map(|(first, last)| SegmentId(first)..=SegmentId(last)).into());
            rule.names = vec!["*cortex*".into(), "a'b".into()];
            rule.conditions = vec![
                ("volume".into(), Condition::Within(1.5..=f64::INFINITY)),
                ("Length [µm]".into(), Condition::Within(f64::NEG_INFINITY..=9.0)),
                ("kind".into(), Condition::Matches(vec!["axon".into()])),
                ("flag".into(), Condition::Within(1.0..=1.0)),
            ];
            rule.color = mapped("length", |it| {
                (it.map, it.range, it.log) = ("magma".parse().unwrap(), Some([9.0, 1.0]), true)
            });
            rule.opacity = Some(Opacity::Ramp {
                by: "voxels".into(),
                points: vec![(0.0, 0.0), (10.0, 0.1), (10.0, 1.0)],
            });
        }),
        rule(|rule| {
            rule.color =
                mapped("length", |it| it.map = ColorMap::through(vec![[0; 3], [255, 0, 0]]).unwrap());
            rule.opacity = Some(Opacity::Fixed(0.02));
        }),
        rule(|rule| (rule.ids, rule.color) = (Some(Vec::new()), Some(Coloring::ById))),
        rule(|rule| rule.color = Some(Coloring::ByDirection)),
        rule(|rule| rule.color = Some(Coloring::Fixed([0xa1, 0xb2, 0xc3]))),
    ];
    assert_eq!(Scene::load(path("v1-every-key.toml")).unwrap(), scene);
}

#[test]
fn the_alternative_forms_are_read() {
    let mut scene = Scene::default();
    (scene.size, scene.samples, scene.shading, scene.filter) =
        ([1600, 1200], 4, Shading::Normals, Filter::Linear);
    (scene.lod, scene.camera.lens) = (Lod::Fixed(2), Lens::Perspective(40.0));
    (scene.background, scene.slice) =
        (Color { srgb: [0; 3], alpha: 0.0 }, Some(Slice { axis: Axis::Z, index: 0 }));
    scene.rules = vec![rule(|rule| {
        (rule.ids, rule.names) = (Some(vec![SegmentId(7)..=SegmentId(7)]), vec!["one".into()]);
        rule.conditions = vec![("kind".into(), Condition::Matches(vec!["a*".into(), "b".into()]))];
        rule.color = mapped("volume", |it| it.map = "viridis".parse().unwrap());
    })];
    assert_eq!(Scene::load(path("v1-alternatives.toml")).unwrap(), scene);
}

#[test]
fn every_key_of_version_2_is_read() {
    let mut scene = Scene::default();
    (scene.shading, scene.samples, scene.filter, scene.borders) = (Shading::Traced, 64, Filter::Smooth, true);
    (scene.legend, scene.axes_marker, scene.unit, scene.light.spread) = (true, true, Some("nm".into()), 25.0);
    (scene.camera.up, scene.camera.frame) = (Some(DVec3::NEG_Y), Some(Frame::Visible));
    let (orientation, animation) = (&mut scene.orientation, &mut scene.animation);
    (orientation.up, orientation.roll, orientation.flip) =
        (Some(DVec3::new(0.0, 0.6, 0.8)), -12.5, [true, false, true]);
    (orientation.front, orientation.patient) = (Some(DVec3::NEG_X), Some(false));
    let first = changed(CameraSettings::default(), |camera| {
        [camera.eye, camera.target, camera.up] =
            [DVec3::X * 10.0, DVec3::new(1.0, 2.0, 3.0), DVec3::Z].map(Some);
        camera.lens = Lens::Perspective(40.0);
    });
    let second = changed(CameraSettings::default(), |camera| camera.eye = Some(DVec3::Z * 10.0));
    (animation.fps, animation.turntable) = (24.0, Some(6.5));
    animation.keyframes = vec![Keyframe::new(0.0, first), Keyframe::new(2.5, second)];
    scene.rules = vec![
        rule(|rule| rule.glass = Some(true)),
        rule(|rule| {
            rule.conditions = vec![("name".into(), Condition::Matches(vec!["CA?".into()]))];
            (rule.color, rule.glass) = (Some(Coloring::Distinct), Some(false));
        }),
        rule(|rule| rule.color = mapped("name", |_| ())),
    ];
    assert_eq!(Scene::load(path("v2-every-key.toml")).unwrap(), scene);
}

#[test]
fn the_alternative_forms_of_version_2_are_read() {
    let Scene { camera, orientation, animation, .. } = Scene::load(path("v2-alternatives.toml")).unwrap();
    assert_eq!(
        (camera.frame, orientation.up, orientation.flip),
        (Some(Frame::Solid), Some(DVec3::X), [false, true, false])
    );
    let parallel = changed(CameraSettings::default(), |camera| camera.lens = Lens::Orthographic(Some(7.0)));
    assert_eq!(
        (animation.fps, animation.turntable, animation.keyframes),
        (30.0, None, vec![Keyframe::new(1.0, parallel)])
    );
}

#[test]
fn every_key_of_version_3_is_read_and_saved() {
    let mut scene = Scene::default();
    scene.image = Some(changed(ImageSource::new(path("scan.h5")), |image| {
        let options = &mut image.options;
        (options.dataset, options.channel, options.time) = (Some("raw".into()), Some(1), Some(2));
        (options.axes, options.raw) = ("tczyx".parse().ok(), "4x5x6:int16be".parse().ok());
        (options.spacing, options.unit, image.fits_labels) =
            ("0.5,0.5,2".parse().ok(), "um".parse().ok(), true);
    }));
    let look = &mut scene.image_look;
    (look.window, look.labels, look.opacity) = (Some([-160.0, 240.5]), LabelStyle::Outline, Some(0.75));
    scene.merging.table = Some(changed(TableSource::new(path("groups.csv")), |table| {
        (table.id_offset, table.options.decimal) = (-1, Some(','));
        (table.options.id_column, table.options.encoding) = (Some("Key".into()), Some("shift_jis".into()));
    }));
    let largest = SegmentId(u64::MAX.into());
    scene.merging.changes = vec![
        Regrouping::Join(vec![SegmentId(7), SegmentId(-3), largest]),
        Regrouping::Split(vec![SegmentId(7)]),
    ];
    scene.rules = vec![rule(|rule| {
        rule.within = vec![
            RegionName::Id(SegmentId(315)),
            RegionName::Text("Thalamus".into()),
            RegionName::Id(largest),
        ];
        rule.conditions = vec![("mean_intensity".into(), Condition::Within(100.0..=f64::INFINITY))];
    })];
    assert_eq!(Scene::load(path("v3-every-key.toml")).unwrap(), scene);

    for name in ["v3-every-key.toml", "v3-alternatives.toml"] {
        let (scene, folder) = crate::load(&std::fs::read_to_string(path(name)).unwrap(), "");
        let (scene, copy) = (scene.unwrap(), folder.path().join("copy.toml"));
        scene.save(&copy).unwrap();
        assert_eq!(Scene::load(copy).unwrap(), scene);
    }
}

#[test]
fn the_alternative_forms_of_version_3_are_read() {
    let mut scene = Scene::default();
    (scene.image, scene.image_look.labels) = (None, LabelStyle::Hidden);
    scene.merging.table = Some(TableSource::new(path("groups.csv")));
    scene.rules = vec![rule(|rule| rule.within = vec![RegionName::Text("CA?".into())])];
    assert_eq!(Scene::load(path("v3-alternatives.toml")).unwrap(), scene);
}
