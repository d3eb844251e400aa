//! Picking one of the volumes in a file, or saying what there is to pick.

use crate::{
    ReadOptions,
    error::{Result, bail, ensure},
    options::Wanted,
};

const MOST_LISTED: usize = 40;

/// Something that `--dataset` can name.
pub(super) struct Candidate<T> {
    pub name: String,
    /// What helps to tell it from the others, such as its shape and type.
    pub detail: String,
    /// Whether it only counts where there is nothing better, as a 2D table does beside a volume.
    pub unlikely: bool,
    pub item: T,
}

impl<T> Candidate<T> {
    pub fn array(name: String, shape: &[u64], sample_type: &str, item: T) -> Self {
        let lengths: Vec<String> = shape.iter().map(u64::to_string).collect();
        Self { name, detail: format!("{} {sample_type}", lengths.join("x")), unlikely: shape.len() < 3, item }
    }
}

/// The candidate that `--dataset` names, by its whole path or its last parts, or else the only likely one.
/// `kind` is a plural such as "datasets".
pub(super) fn dataset<T>(
    mut candidates: Vec<Candidate<T>>,
    kind: &str,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<T> {
    let wanted = if options.wanted == Wanted::Labels { "a volume of labels" } else { "an image" };
    ensure!(!candidates.is_empty(), "it holds no {kind} that could be {wanted}");
    let flag = options.flags().dataset;
    let matching = |test: &dyn Fn(&Candidate<T>) -> bool| -> Vec<usize> {
        (0..candidates.len()).filter(|&index| test(&candidates[index])).collect()
    };
    let list = |indices: &[usize]| {
        let line = |&index: &usize| {
            format!(
                "\n  {}  ({})",
                candidates[index].name.replace(char::is_control, " "),
                candidates[index].detail
            )
        };
        let more = indices
            .len()
            .checked_sub(MOST_LISTED)
            .filter(|&more| more > 0)
            .map(|more| format!("\n  and {more} more"));
        indices.iter().take(MOST_LISTED).map(line).chain(more).collect::<String>()
    };
    let all = matching(&|_| true);
    let tiers = match options.dataset.as_deref().map(|name| name.trim_matches('/')) {
        Some(name) => [
            matching(&|candidate| candidate.name.trim_matches('/') == name),
            matching(&|candidate| candidate.name.strip_suffix(name).is_some_and(|path| path.ends_with('/'))),
        ],
        None => [matching(&|candidate| !candidate.unlikely), all.clone()],
    };
    let index = match tiers.iter().find(|tier| !tier.is_empty()).map(Vec::as_slice) {
        Some(&[index]) => index,
        Some(several) => {
            bail!("it holds {} {kind}; pick one with {flag} NAME:{}", several.len(), list(several))
        }
        None => bail!(
            "{flag} {:?} is none of its {kind}:{}",
            options.dataset.as_deref().unwrap_or_default(),
            list(&all)
        ),
    };
    if options.dataset.is_none() && all.len() > 1 {
        warnings.push(format!(
            "reading {:?}, the likeliest of its {} {kind}; {flag} picks another",
            candidates[index].name,
            all.len()
        ));
    }
    Ok(candidates.swap_remove(index).item)
}

/// The level that `--scale` names among `count`, which are ordered from the finest.
pub(crate) fn scale(count: usize, options: &ReadOptions) -> Result<usize> {
    match (options.scale.unwrap_or(0), count) {
        (_, 0) => bail!("its list of scales is empty"),
        (scale, _) if scale < count as u64 => Ok(scale as usize),
        (scale, 1) => bail!("--scale {scale} is out of range: there is only one scale"),
        (scale, _) => bail!("--scale {scale} is out of range: there are {count} scales (0 to {})", count - 1),
    }
}
