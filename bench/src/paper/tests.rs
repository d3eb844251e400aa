use std::{cell::Cell, collections::BTreeSet, fs};

use mixgraph_volume::{Slab, VolumeSource, Voxels};

use super::{
    cache::Cache,
    compare,
    effort::Effort,
    findings::{Chapter, Figure, Findings, Plot, Results},
    html,
    json::Json,
    published::Original,
    rendering,
    section::Section,
    table,
    volume::{Preset, Volume},
};
use crate::{
    stand_in::{Recipe, StandIn},
    studio::Setting,
};

fn voxels(recipe: &Recipe) -> Vec<u16> {
    let (mut source, mut slab, mut all) = (StandIn::new(recipe), Slab::default(), Vec::new());
    while source.read_slab(&mut slab).unwrap() {
        let Voxels::Bits16(labels) = &slab.voxels else { panic!("stand-ins have 16 bit labels") };
        all.extend(labels);
    }
    all
}

fn results(volume: &str, device: &str, figures: Vec<Figure>) -> Results {
    let plots =
        vec![Plot::lines(volume, [volume]).with(volume, [2.0]), Plot::bars(volume, [volume]).with("", [1.0])];
    let findings = Findings { figures, notes: vec!["A note.".into()], plots, pictures: Vec::new() };
    Results {
        hardware: vec![("Device".into(), device.into())],
        chapters: vec![Chapter { section: Section::Palette.title().into(), volume: volume.into(), findings }],
        ..Results::default()
    }
}

#[test]
fn stand_ins_follow_their_recipes_and_repeat() {
    for original in Original::ALL {
        let recipe = original.published().recipe.shrunk(8);
        let labels = voxels(&recipe);
        assert_eq!(labels.len() as u64, recipe.size.iter().product::<u64>());
        assert_eq!(BTreeSet::from_iter(&labels).len(), recipe.segments as usize, "{original:?}");
        let background = labels.iter().filter(|&&id| id == 0).count() as f64 / labels.len() as f64;
        assert!((background - recipe.background).abs() < 0.001, "{original:?} has {background}");
        assert!(labels == voxels(&recipe));
    }
}

#[test]
fn names_stay_text() {
    let name = "<script>alert('&')</script>\"|[a](b)\n\u{1b}";
    let results = results(name, name, vec![Figure::fact(name, 1.0, name)]);
    let page = html::page(&results).unwrap();
    assert!(!page.contains("<script") && !page.contains("'&'") && !page.contains("\"|"));
    assert!(page.contains("<h3>&#60;script&#62;alert(&#39;&#38;&#39;)&#60;/script&#62;&#34;|[a](b)"));
    for text in [table::markdown(&results).unwrap(), compare::markdown(&results, &results).unwrap()] {
        assert!(text.contains(r#"## Palette: \<script\>alert('\&')\</script\>"\|\[a\](b)  "#), "{text}");
        assert!(!text.contains('\u{1b}') && !text.contains("\"|"));
    }
}

/// What version 1 writes for the results of the test below. Every release must read it, and write at least its fields.
const FROZEN_REPORT: &str = r#"{
    "format": "mixgraph-bench paper", "version": 1,
    "hardware": [{ "name": "Device", "value": "device" }], "settings": [], "notes": [],
    "results": [{
        "section": "Palette", "volume": "volume", "notes": ["A note."],
        "figures": [
            { "name": "a", "unit": "ms", "value": 2.0, "spread": { "quartiles": [1.5, 3.0], "runs": 3 },
              "paper": 3.5, "compares_across_hardware": false },
            { "name": "b", "unit": "", "value": 7.0, "spread": null, "paper": null, "compares_across_hardware": true }
        ],
        "plots": [
            { "title": "volume", "bars": false, "labels": ["volume"], "series": [{ "name": "volume", "value": [2.0] }] },
            { "title": "volume", "bars": true, "labels": ["volume"], "series": [{ "name": "", "value": [1.0] }] }
        ]
    }]
}"#;

#[test]
fn the_frozen_report_is_read_and_written_and_other_files_are_refused() {
    let figures =
        vec![Figure::times("a", &[1.0, 2.0, 4.0], "ms").beside(Some(3.5)), Figure::fact("b", 7.0, "")];
    let (results, folder) = (results("volume", "device", figures), tempfile::tempdir().unwrap());
    let path = folder.path().join("report.json");
    fs::write(&path, FROZEN_REPORT).unwrap();
    assert_eq!(compare::read(&path).unwrap(), results);
    assert_eq!(results.to_json(), FROZEN_REPORT.parse::<serde_json::Value>().unwrap());
    let newer = FROZEN_REPORT.replace(r#""version": 1"#, r#""version": 2"#);
    for (content, cause) in
        [("{", "not JSON"), ("[]", "not a report.json"), ("{}", "not a report.json"), (&newer, "upgrade")]
    {
        fs::write(&path, content).unwrap();
        assert!(format!("{:#}", compare::read(&path).unwrap_err()).contains(cause));
    }
}

#[test]
fn times_are_judged_by_their_spread_and_only_on_the_same_hardware() {
    let report = |volume, device, time: f64| {
        let times = Figure::times("time", &[time - 1.0, time, time + 1.0], "ms");
        results(volume, device, vec![times, Figure::fact("nodes", 5.0, "")])
    };
    for (device, time, verdict) in [
        ("a", 5.0, "faster"),
        ("a", 20.0, "slower"),
        ("a", 10.5, "within the spread"),
        ("b", 5.0, "other hardware"),
    ] {
        let text = compare::markdown(&report("v", "a", 10.0), &report("v", device, time)).unwrap();
        let row = |start| text.lines().find(|line| line.starts_with(start)).unwrap();
        assert!(row("| time").contains(verdict) && row("| nodes").contains("equal"), "{text}");
    }
    assert!(compare::markdown(&report("v", "a", 10.0), &report("w", "a", 10.0)).is_err());
}

#[test]
fn findings_are_measured_again_only_when_they_must() {
    let (folder, measured) = (tempfile::tempdir().unwrap(), Cell::new(0.0));
    let value = |conditions: &str, key: &str, fresh: bool| {
        let measure = || {
            measured.set(measured.get() + 1.0);
            Ok(Findings { figures: vec![Figure::fact("a", measured.get(), "")], ..Findings::default() })
        };
        let cache = Cache::new(folder.path().into(), conditions, fresh).unwrap();
        cache.findings("step", key, measure).unwrap().figures[0].value
    };
    let values =
        [value("a", "k", false), value("a", "k", false), value("b", "k", false), value("a", "l", false)];
    assert_eq!(values, [1.0, 1.0, 2.0, 3.0]);
    assert_eq!([value("a", "k", true), value("a", "k", false)], [4.0, 4.0]);
    fs::read_dir(&folder).unwrap().for_each(|entry| fs::write(entry.unwrap().path(), "{").unwrap());
    assert_eq!(value("a", "k", false), 5.0);
}

#[test]
fn a_damaged_graph_is_built_again() {
    let folder = tempfile::tempdir().unwrap();
    let cache = Cache::new(folder.path().into(), (), false).unwrap();
    let graph = || Volume::stand_in(Original::Polymer, 16, &cache).graph(Preset::Default).unwrap().clone();
    let (built, file) = (graph(), fs::read_dir(&folder).unwrap().next().unwrap().unwrap().path());
    let bytes = fs::read(&file).unwrap();
    fs::write(&file, &bytes[..bytes.len() / 2]).unwrap();
    assert!(graph() == built);
    assert!(fs::read(&file).unwrap() == bytes);
}

#[test]
fn only_a_budget_cuts_repetitions() {
    let runs = |budget, wanted| Effort { budget, min_runs: 3 }.repeat(wanted, Ok).unwrap().len();
    assert_eq!([runs(None, 1000), runs(Some(0.0), 1000), runs(Some(0.0), 2)], [1000, 3, 2]);
}

#[test]
fn a_budget_cuts_the_poses_of_every_frame() {
    let folder = tempfile::tempdir().unwrap();
    let cache = Cache::new(folder.path().into(), (), false).unwrap();
    let setting = Setting { device: None, fetch: Default::default(), height: 24, poses: 5, paged: false };
    let effort = Effort { budget: Some(0.0), min_runs: 2 };
    let findings = rendering::frames(&Volume::stand_in(Original::Polymer, 16, &cache), &setting, &effort);
    let runs: Vec<u64> = findings.unwrap().figures.iter().filter_map(|it| Some(it.spread?.runs)).collect();
    // Two looks, each on five paths and with two numbers of samples.
    assert_eq!(runs, [2; 14]);
}

#[test]
fn numbers_keep_four_digits_or_all_whole_ones() {
    let numbers =
        [0.0, 1.00649, 0.00488, 100.0, 999.96, 1178.0, 184_642_703.0, -123_456.0].map(table::number);
    assert_eq!(numbers, ["0", "1.006", "0.00488", "100", "1000", "1,178", "184,642,703", "-123,456"]);
}
