use glam::DVec3;
use mixgraph_scene::{Axis, Color, Condition, Lens, Lod, Opacity, Scene, Shading, Slice};
use mixgraph_volume::SegmentId;

use crate::load;

const EVERY_KEY: &str = include_str!("every-key.toml");

#[test]
fn a_version_1_file_is_read_whole() {
    let (scene, folder) = load(EVERY_KEY, "");
    let scene = scene.unwrap();
    assert_eq!((scene.size, scene.shading, scene.lod), ([640, 480], Shading::Full, Lod::Auto { bias: -0.3 }));
    assert_eq!(scene.background, Color { srgb: [0x10, 0x20, 0x30], alpha: 0.1 });
    assert_eq!(
        (scene.camera.eye, scene.camera.lens),
        (Some(DVec3::new(1e-9, -2.0, 0.1 + 0.2)), Lens::Orthographic(Some(12.5)))
    );
    assert_eq!(scene.clip.bounds, Some([DVec3::new(0.0, 1.0, 2.0), DVec3::new(10.0, 20.5, 30.0)]));
    assert_eq!(
        (scene.light.ambient, scene.light.specular, scene.clip.planes[0].normal),
        (0.7, 0.5, DVec3::NEG_Y)
    );
    assert_eq!(scene.slice, Some(Slice { axis: Axis::Y, index: 7 }));
    assert_eq!(scene.tables[0].path, folder.path().join("table.csv"));
    let ids = [(-3, -3), (10, 20), (u64::MAX.into(), u64::MAX.into())]
        .map(|(first, last)| SegmentId(first)..=SegmentId(last));
    assert_eq!(scene.rules[0].ids.as_deref(), Some(&ids[..]));
    assert_eq!(
        scene.rules[0].conditions[1],
        ("Length [µm]".into(), Condition::Within(f64::NEG_INFINITY..=9.0))
    );
    assert_eq!((scene.rules.len(), &scene.rules[1].opacity), (5, &Some(Opacity::Fixed(0.02))));
}

#[test]
fn saving_loses_nothing() {
    for text in
        [EVERY_KEY, "", "lod = 2\n[camera]\nfov = 40", "camera.ortho = 'auto'\n[[rule]]\nwhere.volume = {}"]
    {
        let (scene, folder) = load(text, "");
        let (scene, path) = (scene.unwrap(), folder.path().join("saved.toml"));
        scene.save(&path).unwrap();
        assert_eq!(Scene::load(&path).unwrap(), scene);
    }
    assert_eq!(load("", "").0.unwrap(), Scene::default());
}

#[test]
fn tables_stay_relative_to_the_scene() {
    let (scene, folder) = load("[[table]]\nfile = 'table.csv'", "");
    let path = folder.path().join("figures/one.toml");
    std::fs::create_dir(path.parent().unwrap()).unwrap();
    scene.unwrap().save(&path).unwrap();
    assert!(std::fs::read_to_string(&path).unwrap().contains("file = \"../table.csv\""));
    assert!(Scene::load(&path).unwrap().tables[0].path.is_file());
}

#[test]
fn mistakes_are_named() {
    for (text, message) in [
        ("\nsampels = 4", "line 2: unknown key `sampels`; did you mean `samples`?"),
        ("[camera]\ntraget = [0, 0, 0]", "did you mean `target`?"),
        ("[[rule]]\ncolour = 'red'", "did you mean `color`?"),
        ("[[rules]]", "did you mean `rule`?"),
        ("[[rule]]\nwhere.volume = { mni = 1 }", "did you mean `min`?"),
        ("[[rule]]\ncolor = { by = 'volume', map = 'virdis' }", "did you mean `viridis`?"),
        ("shading = 'normal'", "did you mean `normals`?"),
        ("[light]\nxyz = 1", "there are direction, ambient"),
        ("version = 2\nnovelty = 1", "upgrade"),
        ("size = [0, 5]", "`size` must be from 1 to 16384"),
        ("size = [5]", "[width, height]"),
        ("samples = -1", "out of range"),
        ("background = #ffffff", "put quotes"),
        ("[camera]\nfov = 30\northo = 5", "either"),
        ("[camera]\nfov = nan", "a number"),
        ("[clip]\nbox = [[5, 1], [0, 1], [0, 1]]", "end above its start"),
        ("[[clip.plane]]\npoint = [0, 0, 0]", "needs `normal`"),
        ("[[rule]]\n[[rule]]\nopacity = 2", "line 2: in this rule, the opacity 2"),
        ("[[rule]]\nids = '9..1'", "reversed"),
        ("[[rule]]\nids = [1.5]", "whole numbers"),
        ("[[rule]]\nopacity = { by = 'volume', points = [[2, 0], [1, 1]] }", "ascending"),
    ] {
        let error = load(text, "").0.expect_err(text).to_string();
        assert!(error.contains("scene.toml: ") && error.contains(message), "{text}: {error}");
    }
}

#[test]
fn the_manual_s_examples_load() {
    let manual =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/scenes.md")).unwrap();
    let examples: Vec<&str> =
        manual.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(!examples.is_empty());
    for example in examples {
        assert_ne!(load(example, "").0.expect(example), Scene::default());
    }
}
