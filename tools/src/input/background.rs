//! Reading for the viewer, which shows progress and warnings itself and keeps the reading options as text.

use anyhow::{Context, Result};
use clap::{ArgMatches, Args, Command, FromArgMatches};
use mixgraph_formats::Contents;
use mixgraph_render::Budgets;
use mixgraph_viewer::{Opened, Source};
use mixgraph_volume::Progress;

use super::{Input, Reading};
use crate::{console::Remark, words};

/// The reading options that were given, checked but as text.
#[derive(Default)]
pub struct ReadingWords(pub String);

impl FromArgMatches for ReadingWords {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let word = |option: &clap::Arg| {
            let value = matches.get_raw(option.get_id().as_str())?.next()?;
            Some(format!("--{}={}", option.get_long()?, value.to_string_lossy()))
        };
        Ok(Self(words::command::<Reading>().get_arguments().filter_map(word).collect::<Vec<_>>().join(" ")))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|words| *self = words)
    }
}

impl Args for ReadingWords {
    fn augment_args(command: Command) -> Command {
        Reading::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Reading::augment_args_for_update(command)
    }
}

/// A value runs up to the next ` --`, so it needs no quotes, though it may have them.
fn parse(options: &str) -> Result<Reading> {
    let word = |text: &str| match text.trim().split_once([' ', '=']) {
        Some((name, value)) => format!("--{name}={}", unquoted(value.trim())),
        None => format!("--{}", text.trim()),
    };
    let spaced = format!(" {options}");
    let mut parts = spaced.split(" --");
    let stray = parts.next().map(str::trim).filter(|text| !text.is_empty()).map(String::from);
    words::parse(stray.into_iter().chain(parts.map(word)))
}

fn unquoted(value: &str) -> &str {
    ['"', '\''].into_iter().find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(value)
}

/// The graph of `source`, as [`Input::graph`] would give it, and the remarks about its file.
pub fn open(source: &Source, budgets: Budgets, progress: &Progress) -> Result<Opened> {
    let input = Input {
        path: source.path.clone(),
        reading: parse(&source.options)?,
        memory: budgets.into(),
        takes_first: true,
        ..Input::default()
    };
    let (mut notes, mut warnings) = (Vec::new(), Vec::new());
    let opened =
        input.open_unnamed(progress, &mut |warning| warnings.push(warning)).with_context(|| input.name())?;
    let say = &mut |remark| match remark {
        Remark::Note(note) => {
            crate::console::note(&note);
            notes.push(note);
        }
        Remark::Warning(warning) => warnings.push(warning),
    };
    let graph = input.build(opened, None, |_| Ok(()), progress, say)?;
    let Contents { times, layers, .. } = input.contents.get().cloned().unwrap_or_default();
    if layers.count > 1 && input.reading.channel.is_none() {
        notes.push(format!(
            "This is the first of {} layers. If they are probabilities, open it with --fractional.",
            layers.count
        ));
    }
    Ok(Opened { graph, notes, warnings, file: input.label_file(), steps: [times, layers] })
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn typed_options_may_hold_spaces_and_quotes() {
        let reading = parse("--dataset 'my labels/a b'  --channel=2").unwrap();
        assert_eq!((reading.dataset.as_deref(), reading.channel), (Some("my labels/a b"), Some(2)));
        assert_eq!(parse("--dataset probe 3'").unwrap().dataset.as_deref(), Some("probe 3'"));
        for (options, cause) in
            [("labels", "labels"), ("--channel -1", "whole number"), ("--colour red", "--colour")]
        {
            assert!(parse(options).err().unwrap().to_string().contains(cause), "{options}");
        }
    }
}
