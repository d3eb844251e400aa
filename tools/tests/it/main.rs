//! The `mixgraph` binary, run as a user runs it.

#[cfg(target_os = "linux")]
mod desktop;
mod figures;
mod files;
mod groups;
mod image;
mod looks;
mod outputs;
mod paging;
mod profiling;
mod promises;
mod queries;
mod render;
mod segments;
mod tables;
mod units;
mod usage;
mod videos;
#[cfg(target_os = "linux")]
mod viewer;

use std::{
    collections::HashMap,
    fs::File,
    io::BufReader,
    path::PathBuf,
    process::{Command, Output},
};

/// The edges of `labels.npy`, along x, y and z.
const SIZE: [u64; 3] = [37, 21, 18];

/// Ids that floats would merge, the type's largest, and 0.
const IDS: [u64; 5] = [0, 7, (1 << 53) + 1, (1 << 53) + 2, u64::MAX];

fn id_at([x, y, z]: [u64; 3]) -> u64 {
    IDS[((x / 5 + y / 3 * 2 + z * z / 20) % 5) as usize]
}

/// The voxels of a box, with x fastest.
fn voxels([x, y, z]: [std::ops::Range<u64>; 3]) -> Vec<[u64; 3]> {
    let mut voxels = Vec::new();
    for z in z {
        for y in y.clone() {
            voxels.extend(x.clone().map(|x| [x, y, z]));
        }
    }
    voxels
}

fn samples(voxels: &[[u64; 3]]) -> Vec<u8> {
    voxels.iter().flat_map(|&voxel| id_at(voxel).to_le_bytes()).collect()
}

/// The folder of real volumes.
fn real_data() -> Option<PathBuf> {
    data_folder("real")
}

/// A folder of test data. A test that lacks it says so, and fails in CI.
fn data_folder(name: &str) -> Option<PathBuf> {
    let shared = PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared"));
    let real = std::env::var_os("MIXGRAPH_TEST_DATA").map_or(shared.join("data"), PathBuf::from).join(name);
    if !real.is_dir() {
        let is_expected = std::env::var("CI").is_ok_and(|ci| ci == "true") && shared.exists();
        assert!(!is_expected, "{} is missing", real.display());
        // Written directly, since the test harness hides what a passing test prints.
        let note = format!("skipped {}: no test data\n", std::thread::current().name().unwrap());
        std::io::Write::write_all(&mut std::io::stderr(), note.as_bytes()).unwrap();
    }
    real.is_dir().then_some(real)
}

/// A picture's size and samples.
fn picture(path: PathBuf) -> ([u32; 2], Vec<u8>) {
    let mut reader = png::Decoder::new(BufReader::new(File::open(path).unwrap())).read_info().unwrap();
    let mut samples = vec![0; reader.output_buffer_size().unwrap()];
    let info = reader.next_frame(&mut samples).unwrap();
    ([info.width, info.height], samples)
}

/// A working folder that holds `labels.npy`.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write_array("labels.npy", "<u8", |voxel| id_at(voxel).to_le_bytes());
        folder
    }

    /// Writes a NumPy file of the labels' size, with a header of 128 bytes.
    fn write_array<const BYTES: usize>(
        &self,
        name: &str,
        dtype: &str,
        sample: impl Fn([u64; 3]) -> [u8; BYTES],
    ) {
        let [x, y, z] = SIZE;
        let header = format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({z}, {y}, {x}), }}");
        let data: Vec<u8> = voxels(SIZE.map(|edge| 0..edge)).into_iter().flat_map(sample).collect();
        self.write(
            name,
            [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), &data].concat(),
        );
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        std::fs::read_dir(&self.0).unwrap().count()
    }

    /// `arguments` are separated by spaces, and `~` stands for a space within one.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mixgraph"));
        command.current_dir(&self.0).args(arguments.split_whitespace().map(|word| word.replace('~', " ")));
        command.env("MIXGRAPH_VALIDATION", "1").env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
        command
    }

    /// Standard output and standard error of a run that must exit with `code`.
    fn exits(&self, code: i32, arguments: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.code(), Some(code), "mixgraph {arguments}: {stderr}");
        assert!(!stderr.contains("Vulkan validation"), "mixgraph {arguments}: {stderr}");
        (stdout, stderr)
    }

    fn run(&self, arguments: &str) -> String {
        self.exits(0, arguments).0
    }

    fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(arguments)).unwrap()
    }

    /// The rows of CSV output that has no quoted cell.
    fn rows(&self, arguments: &str) -> Vec<HashMap<String, String>> {
        let output = self.run(arguments);
        let mut lines = output.lines().map(|line| line.split(',').map(String::from));
        let titles = lines.next().unwrap();
        lines.map(|cells| titles.clone().zip(cells).collect()).collect()
    }

    /// Checks that a run exits with `code`, says all of `words`, prints no result and leaves no file.
    fn refuses(&self, code: i32, arguments: &str, words: &[&str]) {
        let files = self.file_count();
        let (stdout, stderr) = self.exits(code, arguments);
        assert!(words.iter().all(|word| stderr.contains(word)), "mixgraph {arguments}: {stderr}");
        assert_eq!((stdout.as_str(), self.file_count()), ("", files), "mixgraph {arguments}");
    }
}
