//! What can be wrong with a scene.

use std::path::{Path, PathBuf};

use mixgraph_volume::address::without_secrets;

use crate::CameraError;

/// Why a scene cannot be loaded, saved or applied to a volume.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// A scene file or one of its tables is at fault.
    #[error("{}: {cause}", without_secrets(path).display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong, with the line where there is one.
        cause: String,
    },
    /// A setting or a rule is at fault. The message names it.
    #[error("{0}")]
    Invalid(String),
    /// The camera gives no picture.
    #[error(transparent)]
    Camera(#[from] CameraError),
}

impl SceneError {
    pub(crate) fn file(path: &Path, cause: impl ToString) -> Self {
        Self::File { path: path.to_owned(), cause: cause.to_string() }
    }

    /// Rules are numbered from 1.
    pub(crate) fn in_rule(number: usize, cause: impl std::fmt::Display) -> Self {
        Self::Invalid(format!("rule {number}: {cause}"))
    }
}

/// The end of a message about an unknown `word`: the likeliest of `known`, or all of them.
pub(crate) fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    likeliest(word, &known)
        .map_or_else(|| format!("there are {}", known.join(", ")), |best| format!("did you mean `{best}`?"))
}

/// The one of `known` that `word` may be a slip for.
pub(crate) fn likeliest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word = word.to_lowercase();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        strsim::jaro_winkler(&word, &candidate)
            .max(0.3 + 0.7 * strsim::normalized_damerau_levenshtein(&word, &candidate))
    };
    let best =
        known.iter().copied().rev().max_by(|first, second| likeness(first).total_cmp(&likeness(second)));
    best.filter(|best| likeness(best) > 0.76)
}
