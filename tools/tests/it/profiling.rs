//! `render --trace` and `--capture`. `.ci/capture` takes a real capture.

use serde_json::Value;

use crate::Folder;

const RENDER: &str = "render labels.npy --size 32x24 --shading none --filter nearest --samples 2";

#[test]
fn a_trace_has_each_frames_passes_inside_its_span() {
    let folder = Folder::new();
    folder.run(&format!("{RENDER} --orbit 2 -o {{}}.png --trace trace.json --stats stats.json"));
    let [trace, stats] =
        ["trace.json", "stats.json"].map(|name| serde_json::from_slice::<Value>(&folder.read(name)).unwrap());
    let track = |id: u32| -> Vec<(&str, f64, f64)> {
        let events = trace["traceEvents"].as_array().unwrap().iter();
        let number = |event: &Value, key| event[key].as_f64().unwrap();
        (events.filter(|event| event["ph"] == "X" && event["tid"] == id))
            .map(|event| (event["name"].as_str().unwrap(), number(event, "ts"), number(event, "dur")))
            .collect()
    };
    let (cpu, device) = (track(1), track(2));
    for spans in [&cpu, &device] {
        assert!(spans.windows(2).all(|pair| pair[0].1 + pair[0].2 <= pair[1].1), "{spans:?}");
    }
    let inside = |name: &str| -> Vec<_> {
        let &(_, start, length) = cpu.iter().find(|span| span.0 == name).unwrap();
        device.iter().filter(|pass| (start..start + length).contains(&pass.1)).collect()
    };
    assert!(inside("palette").iter().any(|pass| pass.0 == "palette level 1"));
    for frame in 0..2 {
        let (traced, timed) =
            (inside(&format!("frame {frame}")), stats["frame_passes"][frame].as_array().unwrap());
        assert!(traced.iter().any(|pass| pass.0 == "march rays"));
        assert_eq!(traced.len(), timed.len());
        for (traced, timed) in traced.iter().zip(timed) {
            assert!(
                timed["name"] == traced.0 && (1e3 * timed["ms"].as_f64().unwrap() - traced.2).abs() < 0.01
            );
        }
    }
}

#[test]
fn a_trace_overwrites_no_other_file_of_the_run() {
    let folder = Folder::new();
    folder.refuses(1, &format!("{RENDER} -o a.png --trace labels.npy"), &["overwrite the input"]);
    folder.refuses(1, &format!("{RENDER} -o a.png --trace ./a.png"), &["--trace", "pictures"]);
    folder.refuses(1, &format!("{RENDER} -o a.png --stats ./a.png"), &["--stats", "pictures"]);
    folder.refuses(1, &format!("{RENDER} -o a.png --trace a.json --stats ./a.json"), &["--stats", "--trace"]);
}

#[test]
fn a_capture_outside_renderdoc_says_how_to_get_one() {
    Folder::new().refuses(1, &format!("{RENDER} -o a.png --capture"), &["renderdoccmd capture"]);
}
