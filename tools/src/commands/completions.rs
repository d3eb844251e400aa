//! `mixgraph completions`

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::{Arguments, console};

/// Print a shell's completion script
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph completions bash > mixgraph.bash
  mixgraph completions fish > mixgraph.fish

Load the script with `source`, or put it in the folder where your shell looks for completions.")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<()> {
        // The generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "mixgraph", &mut script);
        console::print(|output| output.write_all(&script))
    }
}
