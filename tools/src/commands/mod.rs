//! One module per command.

mod build;
mod completions;
mod export;
mod info;
mod query;
mod segments;

use anyhow::Result;
use clap::Subcommand;

/// Each command's help is the documentation of its arguments.
#[derive(Subcommand)]
pub enum Command {
    Build(build::Build),
    Query(query::Query),
    Segments(segments::Segments),
    Info(info::Info),
    Export(export::Export),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Self::Build(command) => command.run(),
            Self::Query(command) => command.run(),
            Self::Segments(command) => command.run(),
            Self::Info(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}
