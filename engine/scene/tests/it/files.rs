use mixgraph_scene::{Opacity, Scene};

use crate::load;

const EVERY_KEY: &str = include_str!("../frozen/v1-every-key.toml");
const EVERY_NEW_KEY: &str = include_str!("../frozen/v2-every-key.toml");

#[test]
fn saving_loses_nothing() {
    for text in [
        EVERY_KEY,
        EVERY_NEW_KEY,
        "",
        "lod = 2\n[camera]\nfov = 40",
        "camera.ortho = 'auto'\n[[rule]]\nwhere.volume = {}",
    ] {
        let (scene, folder) = load(text, "");
        let (scene, path) = (scene.unwrap(), folder.path().join("saved.toml"));
        scene.save(&path).unwrap();
        assert_eq!(Scene::load(&path).unwrap(), scene);
    }
    assert_eq!(load("", "").0.unwrap(), Scene::default());
}

#[test]
fn an_images_address_is_saved_without_its_password_and_token() {
    let address = "zarr://https://me:SECRET@data.example/em.zarr?token=SECRET";
    let (scene, folder) = load(&format!("image = '{address}'"), "");
    let (scene, path) = (scene.unwrap(), folder.path().join("scene.toml"));
    assert_eq!(scene.image.as_ref().unwrap().path, Some(address.into()));
    scene.save(&path).unwrap();
    assert!(!std::fs::read_to_string(&path).unwrap().contains("SECRET"));
    let image = Scene::load(&path).unwrap().image.unwrap();
    assert_eq!((image.path, image.is_from_scene), (Some("zarr://https://data.example/em.zarr".into()), true));
}

/// The file that saving `text` over itself gives, once `change` has been made.
fn saved_again(text: &str, change: impl FnOnce(&mut Scene)) -> String {
    let (scene, folder) = load(text, "");
    let (mut scene, path) = (scene.unwrap(), folder.path().join("scene.toml"));
    change(&mut scene);
    scene.save(&path).unwrap();
    assert_eq!(Scene::load(&path).unwrap(), scene);
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn comments_stay_with_their_settings() {
    let text = "# Figure 2\nsamples = 9 # for print\n\
                # Gone\n[[rule]]\nids = 1\n\
                # Kept\n[[rule]]\ntitle = 'no # comment'\nids = [\n  2, # left\n  3, # right\n]\n\
                # Changed\n[[rule]]\nwhere.length = { min = 3 } # in µm\nopacity = 0.5 # faint\n# The end";
    let saved = saved_again(text, |scene| {
        scene.rules.remove(0);
        scene.rules[1].opacity = Some(Opacity::Fixed(0.25));
    });
    for part in [
        "# Figure 2\nversion = 3\n",
        "\nsamples = 9  # for print\n",
        "\n\n# Kept\n[[rule]]\ntitle = \"no # comment\"\n# right\nids = [2, 3]  # left\n",
        "\n\n# Changed\n[[rule]]\nwhere.length = { min = 3.0 }  # in µm\nopacity = 0.25  # faint\n\n# Gone\n# The end\n",
    ] {
        assert!(saved.contains(part), "{part:?} is not in {saved}");
    }
    assert_eq!(saved_again(&saved, |_| ()), saved);
}

#[test]
fn comments_stay_with_their_keyframes() {
    let text = "[animation]\nfps = 25 # PAL\n# Wide\n[[animation.keyframe]]\ntime = 0\n# Close\n[[animation.keyframe]]\ntime = 2";
    let saved = saved_again(text, |scene| _ = scene.animation.keyframes.remove(0));
    for part in ["fps = 25.0  # PAL\n", "# Close\n[[animation.keyframe]]\ntime = 2.0\n", "\n\n# Wide\n"] {
        assert!(saved.contains(part), "{part:?} is not in {saved}");
    }
}

#[test]
fn no_comment_is_lost_whatever_changes() {
    let lines = EVERY_KEY
        .lines()
        .enumerate()
        .map(|(number, line)| format!("# above {number}.\n{line} # after {number}.\n"));
    let text: String = lines.collect();
    let changes: [fn(&mut Scene); 3] =
        [|_| (), |scene| scene.rules.reverse(), |scene| *scene = Scene::default()];
    for change in changes {
        let saved = saved_again(&text, change);
        for comment in (0..EVERY_KEY.lines().count())
            .flat_map(|number| [format!("# above {number}."), format!("# after {number}.")])
        {
            assert_eq!(saved.matches(&comment).count(), 1, "{comment} in {saved}");
        }
    }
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
        ("version = 4\nnovelty = 1", "upgrade"),
        ("unit = 'furlong'", "a unit of length"),
        ("[light]\nspread = 91", "`spread`"),
        ("[camera]\nframe = 'visibel'", "did you mean `visible`?"),
        ("[orientation]\nup = 'north'", "or an axis"),
        ("[orientation]\nup = [0, 0, 0]", "not zero"),
        ("[orientation]\nup = 'x'\nfront = '-x'", "`front` needs an `up`"),
        ("[orientation]\nflip = ['w']", "there are x, y, z"),
        ("[orientation]\nroll = inf", "finite"),
        ("[animation]\nfps = 0", "`fps`"),
        ("[animation]\nturntable = 0", "`turntable`"),
        ("[[animation.keyframe]]\neye = [1, 2, 3]", "needs `time`"),
        ("animation.keyframe = [{ time = -1 }]", "keyframe 1: its `time`"),
        ("animation.keyframe = [{ time = 1 }, { time = 1 }]", "keyframe 2: its `time` must be after"),
        ("animation.keyframe = [{ time = 0 }, { time = 1, ortho = 5 }]", "either orthographic or"),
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
    let page = |name| std::fs::read_to_string(format!("{}/../../docs/{name}.md", env!("CARGO_MANIFEST_DIR")));
    let manual = ["scenes", "tables"].map(|name| page(name).unwrap()).concat();
    let examples: Vec<&str> =
        manual.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(!examples.is_empty());
    for example in examples {
        assert_ne!(load(example, "").0.expect(example), Scene::default());
    }
}
