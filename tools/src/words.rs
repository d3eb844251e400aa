//! Options that come from another program as the words of a command line, so that both are checked and documented once.

use anyhow::{Result, anyhow};
use clap::{Args, Command, FromArgMatches};

/// A command that has the options of `T` alone.
pub fn command<T: Args>() -> Command {
    T::augment_args(Command::new("options").no_binary_name(true).disable_help_flag(true))
}

pub fn parse<T: Args + FromArgMatches>(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<T> {
    let matches = command::<T>().try_get_matches_from(words.into_iter().map(|word| word.as_ref().to_owned()));
    matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let is_cause = |line: &&str| !["Usage:", "For more"].iter().any(|start| line.starts_with(start));
        let lines: Vec<&str> =
            text.lines().map(str::trim).take_while(is_cause).filter(|line| !line.is_empty()).collect();
        anyhow!("{}", lines.join(" ").trim_start_matches("error: "))
    })
}
