//! Wildcard patterns for names.

use unicode_normalization::UnicodeNormalization;

/// Matches a whole text in any letter case, with `*` for any text and `?` for one character. Spaces and
/// underscores are alike, since lookup tables write one for the other.
pub(crate) struct Pattern(Vec<char>);

fn folded(text: &str) -> impl Iterator<Item = char> + Clone {
    text.chars().flat_map(char::to_lowercase).map(|c| if c == '_' || c.is_whitespace() { ' ' } else { c })
}

impl Pattern {
    pub(crate) fn new(pattern: &str) -> Self {
        Self(folded(&pattern.nfc().collect::<String>()).collect())
    }

    /// `text` must have its accents composed.
    pub(crate) fn matches(&self, text: &str) -> bool {
        let (mut position, mut rest) = (0, folded(text));
        // The position after the last `*`, and the text that it has not swallowed.
        let mut retry = None;
        loop {
            if self.0.get(position) == Some(&'*') {
                position += 1;
                retry = Some((position, rest.clone()));
                continue;
            }
            match (self.0.get(position), rest.next()) {
                (None, None) => return true,
                (Some(&wanted), Some(found)) if wanted == found || wanted == '?' => position += 1,
                _ => {
                    let Some((start, unswallowed)) = &mut retry else { return false };
                    if unswallowed.next().is_none() {
                        return false;
                    }
                    (position, rest) = (*start, unswallowed.clone());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_match_whole_names() {
        for (pattern, text, expected) in [
            ("left lobe", "Left_Lobe", true),
            ("lobe", "left lobe", false),
            ("*area*layer ?", "Motor area, layer 1, Layer 5", true),
            ("*area*layer ?", "Motor area, layer 6a", false),
            ("É*", "é", true),
            ("e\u{301}", "é", true),
            ("*ab", "aab", true),
        ] {
            assert_eq!(Pattern::new(pattern).matches(text), expected, "{pattern} on {text}");
        }
    }
}
