//! An X server of the test's own, a viewer on it, and real input through xdotool.

use std::{
    fs::{self, File},
    process::Command,
    thread::sleep,
    time::Duration,
};

use mixgraph_reference::xvfb::{self, Owned};

use crate::Folder;

/// How often a condition is tried. Unlike a deadline, this does not run out while the machine stands still.
const PATIENCE: u32 = 600;

/// What the screen showed.
pub struct Shot {
    bytes: Vec<u8>,
    start: usize,
    row_bytes: usize,
}

impl Shot {
    pub fn pixel(&self, [x, y]: [usize; 2]) -> [u8; 3] {
        let at = self.start + y * self.row_bytes + 4 * x;
        [self.bytes[at + 2], self.bytes[at + 1], self.bytes[at]]
    }
}

pub struct Desktop<'a> {
    viewer: Owned,
    _server: Owned,
    folder: &'a Folder,
    display: String,
    window: String,
}

impl<'a> Desktop<'a> {
    /// Runs `mixgraph view` with validation on, in the top left corner of a screen of 1200 × 800.
    pub fn new(folder: &'a Folder, arguments: &str) -> Self {
        Self::with(folder, arguments, &[])
    }

    /// The same, with these variables in the viewer's environment.
    pub fn with(folder: &'a Folder, arguments: &str, variables: &[(&str, &str)]) -> Self {
        let (server, display) =
            xvfb::start(&folder.path(""), [1200, 800]).expect("Xvfb, which tools/setup --tests installs");

        let mut viewer = folder.command(&format!("view {arguments}"));
        viewer.env("DISPLAY", &display).env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        viewer.env("WINIT_X11_SCALE_FACTOR", "1").env("XDG_CONFIG_HOME", folder.path("settings"));
        // Only the CPU's driver can draw to Xvfb.
        viewer
            .args(["--device", "llvmpipe"])
            .env("MIXGRAPH_VALIDATION", "1")
            .envs(variables.iter().copied())
            .stderr(File::create(folder.path("log")).unwrap());
        let mut desktop = Self {
            viewer: Owned(viewer.spawn().unwrap()),
            _server: server,
            folder,
            display,
            window: String::new(),
        };
        let search = |desktop: &Self| desktop.xdotool("search --onlyvisible --name mixgraph");
        desktop.wait_until("the window shows", |desktop| !search(desktop).is_empty());
        desktop.window = search(&desktop);
        desktop.input(&format!("windowfocus --sync {}", desktop.window));
        desktop
    }

    fn xdotool(&self, words: &str) -> String {
        let output =
            Command::new("xdotool").env("DISPLAY", &self.display).args(words.split_whitespace()).output();
        String::from_utf8(output.expect("xdotool, which tools/setup --tests installs").stdout)
            .unwrap()
            .trim()
            .into()
    }

    pub fn log(&self) -> String {
        String::from_utf8_lossy(&self.folder.read("log")).into()
    }

    pub fn wait_until(&self, what: &str, mut holds: impl FnMut(&Self) -> bool) {
        let mut tries = 0..PATIENCE;
        while !holds(self) {
            assert!(
                tries.next().is_some() && self.status()[0] != "Z",
                "waited in vain until {what}\n{}",
                self.log()
            );
            sleep(Duration::from_millis(50));
        }
    }

    /// The fields of the kernel's account of the viewer, from its state on.
    fn status(&self) -> Vec<String> {
        let text = fs::read_to_string(format!("/proc/{}/stat", self.viewer.0.id())).unwrap();
        text.rsplit_once(") ").unwrap().1.split(' ').map(String::from).collect()
    }

    /// The viewer's resident KiB, its open files, its threads and its shared mappings, such as a swapchain's images.
    pub fn holdings(&self) -> [usize; 4] {
        let path = |name| format!("/proc/{}/{name}", self.viewer.0.id());
        let [status, maps] = ["status", "maps"].map(|name| fs::read_to_string(path(name)).unwrap());
        let resident = status.split_once("VmRSS:").unwrap().1.split_whitespace().next().unwrap();
        let [files, threads] = ["fd", "task"].map(|name| fs::read_dir(path(name)).unwrap().count());
        [resident.parse().unwrap(), files, threads, maps.matches(" rw-s ").count()]
    }

    /// Waits until the viewer sleeps: none of its threads is woken, or waits for a core or the disk, for a while.
    pub fn settle(&self) {
        let activity = || {
            let threads = fs::read_dir(format!("/proc/{}/task", self.viewer.0.id())).unwrap().flatten();
            let accounts: String =
                threads.filter_map(|thread| fs::read_to_string(thread.path().join("status")).ok()).collect();
            let lines =
                accounts.lines().filter(|line| line.contains("ctxt_switches") || line.starts_with("State"));
            (lines.collect::<String>(), self.status()[11..13].to_vec())
        };
        self.wait_until("the viewer is idle", |_| {
            let before = activity();
            sleep(Duration::from_millis(250));
            before == activity() && !before.0.contains("running") && !before.0.contains("disk sleep")
        });
    }

    /// Sends xdotool's commands, and waits until the viewer is done with them.
    pub fn input(&self, commands: &str) {
        self.xdotool(commands);
        self.settle();
    }

    /// Sends `after` while the viewer stands still, as it does during a slow frame.
    pub fn input_across_a_stall(&self, before: &str, after: &str) {
        let signal = |name: &str| {
            let command = format!("kill -{name} {}", self.viewer.0.id());
            assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
        };
        self.input(before);
        signal("STOP");
        self.xdotool(after);
        signal("CONT");
        self.settle();
    }

    pub fn click(&self, [x, y]: [usize; 2]) {
        self.input(&format!("mousemove {x} {y} sleep 0.1 click 1"));
    }

    /// Drags without letting go.
    pub fn hold(&self, [x, y]: [usize; 2], [to_x, to_y]: [usize; 2]) {
        self.input(&format!("mousemove {x} {y} sleep 0.1 mousedown 1 sleep 0.1 mousemove {to_x} {to_y}"));
    }

    pub fn drag(&self, from: [usize; 2], to: [usize; 2]) {
        self.hold(from, to);
        self.input("mouseup 1");
    }

    /// Answers an open file dialog.
    pub fn choose(&self, name: &str) {
        self.xdotool(&format!("type {name}"));
        self.input("key Return");
    }

    pub fn resize(&self, [width, height]: [usize; 2]) {
        self.input(&format!("windowsize {} {width} {height}", self.window));
    }

    /// Goes through `sizes` about as fast as a hand drags the window's corner.
    pub fn drag_corner(&self, sizes: impl Iterator<Item = [usize; 2]>) {
        let step =
            |[width, height]: [usize; 2]| format!("windowsize {} {width} {height} sleep 0.08 ", self.window);
        self.input(&sizes.map(step).collect::<String>());
    }

    pub fn title(&self) -> String {
        self.xdotool(&format!("getwindowname {}", self.window))
    }

    /// The server keeps its screen in a file of the XWD format.
    pub fn shot(&self) -> Shot {
        let bytes = self.folder.read("Xvfb_screen0");
        let field = |index: usize| u32::from_be_bytes(bytes[4 * index..][..4].try_into().unwrap()) as usize;
        Shot { start: field(0) + 12 * field(19), row_bytes: field(12), bytes }
    }

    /// Presses a key that must end the viewer without an error or a validation message.
    pub fn quit_with(mut self, key: &str) {
        self.xdotool(&format!("key {key}"));
        self.wait_until("the viewer ends", |desktop| desktop.status()[0] == "Z");
        let status = self.viewer.0.wait().unwrap();
        assert!(status.success() && !self.log().contains("Vulkan validation"), "{status}\n{}", self.log());
    }
}
