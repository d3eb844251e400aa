//! `mixgraph completions`

use anyhow::Result;
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::{Arguments, console};

/// Print a shell's completion script
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph completions bash > ~/.local/share/bash-completion/completions/mixgraph
  mixgraph completions fish > ~/.config/fish/completions/mixgraph.fish")]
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
