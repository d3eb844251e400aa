use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use anyhow::{Result, bail};
use mixgraph_render::{Budgets, Device, DeviceOptions};
use mixgraph_scene::Shading;

use super::*;
use crate::{
    Opened,
    paint::SharedPainter,
    state::{
        recent::Recent,
        session::{Intent, Message, Session},
    },
};

fn device_of(memory_limit: Option<u64>) -> Device {
    let mut options = DeviceOptions::default();
    (options.validation, options.memory_limit) = (true, memory_limit);
    Device::new(&options).unwrap()
}

fn device() -> Device {
    device_of(None)
}

/// It hardly compresses, so its size on the device goes by its depth.
fn noise(depth: u64) -> MixtureGraph {
    graph_of(Geometry::new([32, 32, depth]), |[x, y, z]| {
        ((x * 7919 + y * 104_729 + z * 611_953).pow(2) % 251) as u32
    })
}

fn opener(source: &Source, _: Budgets, progress: &Progress) -> Result<Opened> {
    match source.name().as_str() {
        "cubes" => Ok(Opened::new(cubes())),
        "long" => Ok(Opened::new(graph_of(Geometry::new([(1 << 20) + 1, 1, 1]), |_| 1))),
        "noise" | "more noise" => Ok(Opened::new(noise(32))),
        "deep noise" => Ok(Opened::new(noise(160))),
        "endless" => loop {
            progress.advance(1)?;
            std::thread::sleep(Duration::from_millis(1));
        },
        name => bail!("{name} is damaged"),
    }
}

fn settle(session: &mut Session) {
    session.finish_jobs(Instant::now());
}

fn open(session: &mut Session, name: &str) {
    session.open(Source::new(name), Scene::default(), None);
    settle(session);
}

fn session() -> Session {
    let mut session = Session::new(device(), opener, Recent::load(None));
    open(&mut session, "cubes");
    session
}

fn document(session: &mut Session) -> &mut Document {
    session.document.as_mut().unwrap()
}

#[test]
fn a_bad_huge_or_cancelled_volume_leaves_the_open_one() {
    let mut session = session();
    for (name, cause) in
        [("bad", "bad is damaged"), ("long", "too large for this device"), ("scene.toml", "scene.toml")]
    {
        session.open_any(Source::new(name));
        settle(&mut session);
        assert!(session.messages.pop().unwrap().text.contains(cause));
    }
    session.open_any(Source::new("endless"));
    session.update(Instant::now());
    assert_eq!(session.job.as_ref().unwrap().title, "Opening endless");
    session.cancel();
    settle(&mut session);
    assert!(session.messages.is_empty() && session.painter.is_some());
    assert_eq!((session.generation, document(&mut session).volume.source.name()), (1, "cubes".into()));
}

#[test]
fn a_volume_gets_the_open_ones_room_or_is_refused_with_the_sizes_and_the_work_stays() {
    let bytes_of = |graph: MixtureGraph| {
        let device = device();
        let _painter = SharedPainter::new(&device, &graph.into(), Budgets::default()).unwrap();
        device.allocated_bytes()
    };
    let (small, large) = (bytes_of(noise(32)), bytes_of(noise(160)));
    // The second limit holds the large volume's graph, but not all that is needed to draw it.
    let cases = [(small * 19 / 10, "too large for this device: it needs"), (large - 1, "has no room for")];
    for (limit, cause) in cases {
        let mut session = Session::new(device_of(Some(limit)), opener, Recent::load(None));
        open(&mut session, "noise");
        open(&mut session, "more noise");
        assert!(session.messages.is_empty() && session.painter.is_some());
        assert_eq!(document(&mut session).volume.source.name(), "more noise");

        document(&mut session).set_visible(&[2], false);
        let work = document(&mut session).scene().clone();
        open(&mut session, "deep noise");
        let [Message { text, expires: None }] = &session.messages[..] else {
            panic!("one problem was due, not {}", session.messages.len())
        };
        assert!(
            text.starts_with("deep noise: ") && text.contains(cause) && text.matches("iB").count() >= 2,
            "{text}"
        );
        assert!(session.painter.is_some() && session.device.allocated_bytes() == small);
        let document = document(&mut session);
        assert!(*document.scene() == work && document.has_unsaved_changes());
        assert_eq!(document.history()[0], Some("hide"));
    }
}

#[test]
fn changes_made_while_a_volume_opens_are_asked_about() {
    let mut session = session();
    for (index, goes_on, name) in [(1, false, "cubes"), (2, true, "noise")] {
        session.open(Source::new("noise"), Scene::default(), None);
        document(&mut session).set_visible(&[index], false);
        settle(&mut session);
        assert_eq!(session.pending, Some(Intent::Switch));
        assert_eq!(alphas(document(&mut session))[index as usize], 0.0);
        session.pending.take_if(|_| !goes_on);
        session.proceed();
        settle(&mut session);
        assert_eq!(document(&mut session).volume.source.name(), name);
    }
}

#[test]
fn a_cancelled_upload_does_not_leave_the_view_empty() {
    let mut session = session();
    session.replace_device(device());
    open(&mut session, "bad");
    assert!(session.painter.is_some());
}

#[test]
fn unsaved_changes_are_asked_about_and_a_saved_scene_comes_back() {
    let (mut session, folder) = (session(), tempfile::tempdir().unwrap());
    let path = folder.path().join("scene.toml");
    document(&mut session).set_visible(&[2], false);
    document(&mut session).orbit(DVec2::splat(0.3));
    session.request(Intent::Quit);
    session.save_scene(&folder.path().join("absent/scene.toml"));
    assert!(!session.has_quit && session.messages[0].text.contains("absent"));
    session.request(Intent::Quit);
    assert!(!session.has_quit);
    session.save_scene(&path);
    assert!(session.has_quit);

    let saved = (document(&mut session).view(), alphas(document(&mut session)));
    document(&mut session).orbit(DVec2::splat(0.3));
    session.open_any(Source::new(&path));
    assert_eq!(session.pending, Some(Intent::LoadScene(path)));
    session.proceed();
    settle(&mut session);
    assert_eq!((document(&mut session).view(), alphas(document(&mut session))), saved);
}

#[test]
fn normals_are_estimated_when_wanted_and_survive_a_lost_device() {
    let mut session = session();
    document(&mut session).edit("shading", |scene| scene.shading = Shading::Normals);
    settle(&mut session);
    assert!(session.painter.as_ref().unwrap().has_normals);
    session.replace_device(device());
    settle(&mut session);
    assert!(session.painter.as_ref().unwrap().has_normals && session.device.allocated_bytes() > 0);
}

#[test]
fn the_query_follows_its_box_and_exports_exact_counts() {
    let (mut session, folder) = (session(), tempfile::tempdir().unwrap());
    for end in [[9, 9, 9], [26, 24, 8]] {
        document(&mut session).query.bounds = Some([DVec3::splat(3.0), glam::U64Vec3::from(end).as_dvec3()]);
        session.update(Instant::now());
    }
    settle(&mut session);
    let mut expected = BTreeMap::<i128, f64>::new();
    for voxel in (3..26).flat_map(|x| (3..24).flat_map(move |y| (3..8).map(move |z| [x, y, z]))) {
        *expected.entry(id_at(voxel).into()).or_default() += 1.0;
    }
    let counts = &document(&mut session).query.histogram.as_ref().unwrap().counts;
    assert!(counts.is_sorted_by_key(|count| -count.voxels));
    assert_eq!(counts.iter().map(|count| (count.id.0, count.voxels)).collect::<BTreeMap<_, _>>(), expected);
    let path = folder.path().join("box.csv");
    session.export_query(&path);
    let rows = expected
        .iter()
        .map(|(id, voxels)| format!("{id},{voxels},{},{},\n", voxels / (23.0 * 21.0 * 5.0), 2.0 * voxels));
    assert_eq!(
        std::fs::read_to_string(path).unwrap(),
        "id,voxels,share,volume,name\n".to_owned() + &rows.collect::<String>()
    );
}

#[test]
fn recent_volumes_are_kept_newest_first_with_their_options() {
    let folder = tempfile::tempdir().unwrap();
    let file = Some(folder.path().join("settings/recent.txt"));
    let [first, second] = ["a b.h5", "ü.nrrd"]
        .map(|name| Source { path: folder.path().join(name), options: "--dataset x y".into() });
    let mut recent = Recent::load(file.clone());
    for source in [&first, &second, &first] {
        std::fs::write(&source.path, "").unwrap();
        recent.add(source);
    }
    recent.add(&Source::new("demo:cells"));
    recent.add(&Source::new("https://me:SECRET@data.example/a.mxg?token=SECRET"));
    assert_eq!(Recent::load(file).sources, [Source::new("https://data.example/a.mxg"), first, second]);
}
