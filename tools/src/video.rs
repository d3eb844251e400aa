//! Encoding pictures as a video, with the `ffmpeg` that is on the PATH.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, ErrorKind, Read, Seek, Write},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use mixgraph_scene::Scene;
use mixgraph_volume::paths::has_extension;

use crate::output;

pub const EXTENSIONS: [&str; 2] = ["mp4", "webm"];

/// A video that can be written.
pub struct Plan {
    path: PathBuf,
    /// All of ffmpeg's but the output's name. None of them is a user's text.
    arguments: Vec<String>,
}

impl Plan {
    /// Refuses a video that this machine's ffmpeg, or the format that `path` names, cannot give.
    pub fn new(path: &Path, scene: &Scene) -> Result<Self> {
        let (is_mp4, is_opaque) = (has_extension(path, &["mp4"]), scene.background.alpha == 1.0);
        ensure!(
            is_opaque || !is_mp4,
            "an .mp4 video cannot be transparent; use .webm, or an opaque --background"
        );
        let encoder = if is_mp4 { "libx264" } else { "libvpx-vp9" };
        require(encoder).with_context(|| output::cannot_write(path))?;

        let ([width, height], [red, green, blue]) = (scene.size, scene.background.srgb);
        let (padding, quality) = match is_mp4 {
            // Players want H.264 with half as many colours each way, which needs even edges.
            true => (
                format!(
                    "pad={}:{}:color=0x{red:02x}{green:02x}{blue:02x},",
                    width + width % 2,
                    height + height % 2
                ),
                "-crf 16 -movflags +faststart -f mp4",
            ),
            false => (String::new(), "-crf 22 -b:v 0 -row-mt 1 -f webm"),
        };
        let (fps, pixels) = (scene.animation.fps, if is_opaque { "yuv420p" } else { "yuva420p" });
        let arguments = format!(
            "-hide_banner -loglevel error -y -f rawvideo -pixel_format rgba -video_size {width}x{height} -framerate {fps} \
             -i pipe:0 -vf {padding}scale=out_color_matrix=bt709:flags=accurate_rnd+full_chroma_int,format={pixels} \
             -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv -c:v {encoder} {quality}"
        );
        Ok(Self { path: path.into(), arguments: arguments.split(' ').map(String::from).collect() })
    }

    pub fn start(self) -> Result<Video> {
        let attempt = || {
            let (draft, log) = (Draft::new()?, tempfile::tempfile()?);
            let mut command = Command::new("ffmpeg");
            command.args(&self.arguments).arg(&draft.name);
            command.stdin(Stdio::piped()).stdout(draft.file.try_clone()?).stderr(log.try_clone()?);
            io::Result::Ok(Video { encoder: command.spawn()?, draft, log, path: self.path.clone() })
        };
        attempt().context("cannot start ffmpeg").with_context(|| output::cannot_write(&self.path))
    }
}

fn require(encoder: &str) -> Result<()> {
    const WAY_OUT: &str = "or write the frames as pictures with -o 'frame-{}.png'";
    let listing = match Command::new("ffmpeg").args(["-hide_banner", "-encoders"]).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => bail!(
            "a video needs ffmpeg, and there is none on the PATH; install it (on Debian or Ubuntu, \
             `sudo apt install ffmpeg`), {WAY_OUT}"
        ),
        listing => listing.context("cannot start ffmpeg")?,
    };
    ensure!(
        listing.status.success(),
        "ffmpeg does not run: {}",
        String::from_utf8_lossy(&listing.stderr).trim()
    );
    ensure!(
        String::from_utf8_lossy(&listing.stdout).split_whitespace().any(|word| word == encoder),
        "the ffmpeg on the PATH lacks the encoder {encoder}; install one that has it, {WAY_OUT}"
    );
    Ok(())
}

/// The temporary file that ffmpeg writes, so that the output is replaced only by a whole video.
struct Draft {
    file: File,
    /// What ffmpeg calls it.
    name: OsString,
    _path: Option<tempfile::TempPath>,
}

impl Draft {
    /// On Linux it has no name but that of ffmpeg's standard output, so that not even a kill leaves it behind.
    fn new() -> io::Result<Self> {
        if cfg!(target_os = "linux") && Path::new("/proc/self/fd").exists() {
            return Ok(Self {
                file: tempfile::tempfile()?,
                name: "file:/proc/self/fd/1".into(),
                _path: None,
            });
        }
        let ((file, path), mut name) =
            (tempfile::NamedTempFile::new()?.into_parts(), OsString::from("file:"));
        name.push(&path);
        Ok(Self { file, name, _path: Some(path) })
    }
}

/// A running encoder. Dropping it writes nothing.
pub struct Video {
    encoder: Child,
    draft: Draft,
    log: File,
    path: PathBuf,
}

impl Video {
    /// Appends a picture of the scene's size.
    pub fn add(&mut self, rgba: &[u8]) -> Result<()> {
        let pipe = self.encoder.stdin.as_mut().context("the video has ended")?;
        pipe.write_all(rgba).or_else(|error| {
            self.wait()?;
            Err(anyhow!(error).context("ffmpeg stopped early").context(output::cannot_write(&self.path)))
        })
    }

    /// Puts the video in the place of the output.
    pub fn finish(mut self) -> Result<()> {
        self.wait()?;
        self.draft.file.rewind()?;
        output::write(&self.path, |file| io::copy(&mut self.draft.file, file).map(drop))
    }

    /// Ends the input, and fails with ffmpeg's own words if that did.
    fn wait(&mut self) -> Result<()> {
        let (status, mut log) = (self.encoder.wait()?, Vec::new());
        self.log.rewind()?;
        (&self.log).take(2000).read_to_end(&mut log)?;
        let cause = format!("ffmpeg failed ({status}) {}", String::from_utf8_lossy(&log));
        ensure!(status.success(), "{}: {}", output::cannot_write(&self.path), cause.trim());
        Ok(())
    }
}

impl Drop for Video {
    fn drop(&mut self) {
        let _ = self.encoder.kill().and_then(|()| self.encoder.wait());
    }
}
