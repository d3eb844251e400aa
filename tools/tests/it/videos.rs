//! Videos, which the real ffmpeg encodes and decodes again.

use std::process::Command;

use crate::{Folder, picture};

const RENDER: &str = "render labels.npy --shading none --samples 1";

/// What `program` prints about a video.
fn inspect(folder: &Folder, program: &str, before: &str, name: &str, after: &str) -> Vec<u8> {
    let mut command = Command::new(program);
    command.args(["-v", "error"]).args(before.split_whitespace()).arg("-i").arg(folder.path(name));
    let output =
        command.args(after.split_whitespace()).output().expect("ffmpeg, which tools/setup --tests installs");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Its codec, width, height, frame rate and number of frames.
fn facts(folder: &Folder, name: &str) -> String {
    let entries =
        "-count_frames -of csv=p=0 -show_entries stream=codec_name,width,height,r_frame_rate,nb_read_frames";
    String::from_utf8(inspect(folder, "ffprobe", entries, name, "")).unwrap().trim().into()
}

#[test]
fn a_video_has_the_frames_that_pictures_would() {
    let folder = Folder::new();
    let path = "--keyframe 0:120,10,9 --keyframe 0.5:18,120,60:18,10,9 --fps 8";
    for (motion, name, expected) in
        [("--orbit 5", "a.mp4", "h264,160,120,30/1,5"), (path, "a.WebM", "vp9,160,120,8/1,5")]
    {
        let command = format!("{RENDER} --size 160x120 --background #3060a0 {motion}");
        folder.run(&format!("{command} -o {name}"));
        folder.run(&format!("{command} -o {{}}.png"));
        assert_eq!(facts(&folder, name), expected);
        let decoded = inspect(&folder, "ffmpeg", "", name, "-f rawvideo -pix_fmt rgb24 -");
        for (index, frame) in decoded.chunks(160 * 120 * 3).enumerate() {
            let error = |other: usize| {
                let pixels = picture(folder.path(&format!("{other}.png"))).1;
                pixels.iter().zip(frame).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>()
                    / frame.len() as f64
            };
            assert!(
                error(index) < 8.0 && error((index + 2) % 5) > 2.0 * error(index),
                "{name} {index}: {}",
                error(index)
            );
            assert!(
                frame[..3].iter().zip([0x30, 0x60, 0xa0]).all(|(a, b)| a.abs_diff(b) <= 3),
                "{:?}",
                &frame[..3]
            );
        }
    }
}

#[test]
fn odd_sizes_odd_names_and_transparency_work() {
    let folder = Folder::new();
    folder.write("turn.toml", "[animation]\nfps = 4\nturntable = 0.5");
    folder.run(&format!("{RENDER} --scene turn.toml --size 33x21 --output=-y~%d;$(a).mp4"));
    assert_eq!(facts(&folder, "-y %d;$(a).mp4"), "h264,34,22,4/1,2");
    folder.run(&format!("{RENDER} --fps 1 --size 33x21 --background transparent -o pipe:1.webm"));
    assert_eq!(facts(&folder, "pipe:1.webm"), "vp9,33,21,1/1,8");
    let decoded = inspect(&folder, "ffmpeg", "-c:v libvpx-vp9", "pipe:1.webm", "-f rawvideo -pix_fmt rgba -");
    assert!(decoded[3] < 9 && decoded.chunks(4).any(|pixel| pixel[3] > 246));
    assert_eq!(folder.file_count(), 4);

    // With a plain picture's name, a scene's animation is left out, but a flag's is a mistake.
    folder.run(&format!("{RENDER} --scene turn.toml --size 33x21 -o still.png"));
    for (code, options, cause) in [
        (1, "--turntable 2 -o a.png", "-o video.mp4"),
        (1, "--background transparent -o a.mp4", ".webm"),
        (1, "--keyframe 1:9,9,9 --keyframe 0:9,0,0 -o a.mp4", "keyframe 2"),
        (2, "--keyframe 1 -o a.mp4", "an eye"),
        (2, "--orbit 3 --turntable 2 -o a.mp4", "--orbit"),
        (2, "-o a.avi", ".mp4"),
    ] {
        folder.refuses(code, &format!("{RENDER} {options}"), &[cause]);
    }
}

#[test]
fn without_ffmpeg_the_reason_is_given_before_the_volume_is_read() {
    let folder = Folder::new();
    let output = folder.command("render absent.npy -o a.mp4").env("PATH", folder.path("")).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1) && message.contains("ffmpeg, and there is none on the PATH"),
        "{message}"
    );
}

#[cfg(unix)]
#[test]
fn a_failed_or_killed_encoder_leaves_the_earlier_video_and_nothing_else() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::new();
    folder.write("a.mp4", "earlier");
    std::fs::create_dir(folder.path("bin")).unwrap();
    for (ending, cause) in [
        ("while read -r line; do :; done; echo disk full >&2; exit 1", "disk full"),
        ("kill -KILL $$", "SIGKILL"),
        ("exit 0", "stopped early"),
    ] {
        folder.write(
            "bin/ffmpeg",
            format!("#!/bin/sh\necho libx264\n[ \"$2\" = -encoders ] && exit\n{ending}\n"),
        );
        std::fs::set_permissions(folder.path("bin/ffmpeg"), std::fs::Permissions::from_mode(0o755)).unwrap();
        let mut command = folder.command(&format!("{RENDER} --size 200x100 --orbit 2 -o a.mp4"));
        let output = command.env("PATH", folder.path("bin")).env("TMPDIR", folder.path("")).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && message.contains(cause), "{message}");
        assert_eq!((folder.read("a.mp4"), folder.file_count()), (b"earlier".to_vec(), 3));
    }
}
