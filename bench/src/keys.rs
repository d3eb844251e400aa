//! The time from a key to the screen, in a real window that is refining. It is taken from outside: the viewer runs under an
//! X server of its own, xdotool presses the keys, and the server's screen is watched.

use std::{
    env, fs,
    io::{Read, Seek, SeekFrom, Write},
    path::PathBuf,
    process::{Command, Stdio},
    thread::sleep,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use mixgraph_graph::{BuildOptions, MixtureGraph};
use mixgraph_reference::xvfb::{self, Owned};
use mixgraph_scene::{Camera, Color, Scene};
use mixgraph_viewer::{Launch, Source};

use crate::{data, samples::Samples};

const SCREEN: [usize; 2] = [1600, 1000];
/// The columns of the side panel, and some rows in which its first two tabs differ.
const PANEL: std::ops::Range<usize> = 1020..1380;
const ROWS: [usize; 4] = [100, 130, 160, 190];
/// A row through the 3D view, and its columns.
const VIEW: (usize, std::ops::Range<usize>) = (440, 100..900);
const KEYS: u32 = 40;
const PATIENCE: Duration = Duration::from_secs(120);

/// The arguments of the viewer's own process.
#[derive(clap::Args)]
pub struct Window {
    volume: PathBuf,
    scene: PathBuf,
}

pub fn open_window(window: &Window) -> Result<()> {
    let mut launch = Launch::new(|source, _, _| {
        Ok(mixgraph_viewer::Opened::new(data::graph(&source.path, &BuildOptions::default())?))
    });
    launch.source = Some(Source { path: window.volume.clone(), options: String::new() });
    launch.scene = Scene::load(&window.scene)?;
    mixgraph_viewer::run(launch)
}

/// The server's screen, which it keeps in a file of the XWD format with four bytes per pixel.
struct Screen(fs::File);

impl Screen {
    fn row(&mut self, y: usize, columns: std::ops::Range<usize>) -> Result<Vec<u8>> {
        let from_end = 4 * (SCREEN[0] * (SCREEN[1] - y) - columns.start);
        let mut bytes = vec![0; 4 * columns.len()];
        self.0.seek(SeekFrom::End(-(from_end as i64)))?;
        self.0.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn panel(&mut self) -> Result<Vec<Vec<u8>>> {
        ROWS.into_iter().map(|y| self.row(y, PANEL)).collect()
    }

    fn wait_until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> Result<bool>) -> Result<()> {
        let start = Instant::now();
        while !holds(self)? {
            ensure!(start.elapsed() < PATIENCE, "waited in vain until {what}");
            sleep(Duration::from_millis(1));
        }
        Ok(())
    }
}

/// Whether the programs that this needs are installed.
pub fn is_possible() -> bool {
    let starts = |program| {
        Command::new(program).arg("-help").stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok()
    };
    starts("Xvfb") && starts("xdotool")
}

/// Shows `graph` in `colors` from `camera` with more samples than can finish, and times keys that switch the side panel.
pub fn time(graph: &MixtureGraph, colors: &[Color], camera: Camera) -> Result<Samples> {
    let folder = tempfile::tempdir()?;
    let [volume, table, scene] =
        ["volume.mxg", "colors.csv", "scene.toml"].map(|name| folder.path().join(name));
    graph.save(&volume)?;
    let row = |(id, Color { srgb: [r, g, b], alpha }): (_, &Color)| format!("{id},{r},{g},{b},{alpha:?}\n");
    fs::write(
        table,
        "id,r,g,b,a\n".to_owned() + &graph.segments().iter().zip(colors).map(row).collect::<String>(),
    )?;
    let [eye, target] = [camera.eye, camera.target].map(|point| point.to_array());
    let camera = format!("[camera]\neye = {eye:?}\ntarget = {target:?}\nup = [0.0, 0.0, 1.0]\n");
    fs::write(
        &scene,
        format!("version = 1\nsamples = 1024\nshow_zero = true\n{camera}[[table]]\nfile = \"colors.csv\"\n"),
    )?;

    let (_server, display) = xvfb::start(folder.path(), SCREEN)?;
    let mut viewer = Command::new(env::current_exe()?);
    viewer.arg("window").args([&volume, &scene]).env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY");
    let _viewer =
        Owned(viewer.env("WINIT_X11_SCALE_FACTOR", "1").env("XDG_CONFIG_HOME", folder.path()).spawn()?);
    let mut hands =
        Owned(Command::new("xdotool").arg("-").env("DISPLAY", &display).stdin(Stdio::piped()).spawn()?);
    let mut input = hands.0.stdin.take().context("xdotool has no input")?;
    let mut screen = Screen(fs::File::open(folder.path().join("Xvfb_screen0"))?);

    screen.wait_until("the volume shows", |screen| {
        let row = screen.row(VIEW.0, VIEW.1)?;
        Ok(row.as_chunks::<4>().0.windows(2).filter(|pair| pair[0] != pair[1]).count() > VIEW.1.len() / 4)
    })?;
    writeln!(input, "search --onlyvisible --name mixgraph windowfocus --sync")?;
    // By then the driver has compiled the shaders of the final picture.
    sleep(Duration::from_secs(8));
    let mut seconds = Vec::new();
    for press in 0..KEYS {
        let (before, start) = (screen.panel()?, Instant::now());
        writeln!(input, "key --delay 0 {}", 2 - press % 2)?;
        screen.wait_until("the panel changes", |screen| Ok(screen.panel()? != before))?;
        seconds.push(start.elapsed().as_secs_f64());
        // Keys come at any moment of a step, and often after the window has stopped expecting them.
        sleep(Duration::from_millis(fastrand::u64(300..900)));
    }
    let before = screen.row(VIEW.0, VIEW.1)?;
    screen.wait_until("the picture refines further", |screen| Ok(screen.row(VIEW.0, VIEW.1)? != before))?;
    Ok(Samples::new(seconds))
}
