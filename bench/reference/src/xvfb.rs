//! A private X server, on which tests and benchmarks watch the viewer from outside.

use std::{
    io::{self, BufRead, BufReader},
    path::Path,
    process::{Child, Command, Stdio},
};

/// A process that ends with its owner.
pub struct Owned(pub Child);

impl Drop for Owned {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Starts Xvfb on a free display, and returns it with the value for `DISPLAY`. It keeps its screen in the file
/// `Xvfb_screen0` in `folder`.
pub fn start(folder: &Path, [width, height]: [usize; 2]) -> io::Result<(Owned, String)> {
    let mut server = Command::new("Xvfb");
    server.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset"]);
    server.args(["-screen", "0", &format!("{width}x{height}x24")]).arg("-fbdir").arg(folder);
    let mut server = Owned(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?);
    let number = server.0.stdout.take().and_then(|output| BufReader::new(output).lines().next());
    let number = number.ok_or_else(|| io::Error::other("Xvfb did not start"))??;
    Ok((server, format!(":{number}")))
}
