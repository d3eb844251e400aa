//! The tags of an XML document, one at a time. Text is skipped unread, since it may be gigabytes of samples.

use std::io::BufRead;

use quick_xml::{Reader, escape::unescape, events::Event};

use crate::error::{Result, invalid};

/// An opening tag.
pub(super) struct Tag {
    /// Without any namespace.
    pub name: String,
    attributes: Vec<(String, String)>,
}

impl Tag {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// An attribute that must be a number where it is present.
    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Result<Option<T>> {
        let parse = |text: &str| {
            text.trim().parse().map_err(|_| invalid!("the {name} of {text:?} is no valid number"))
        };
        self.get(name).map(parse).transpose()
    }
}

/// The next opening tag, after which `input` stands.
pub(super) fn next_tag(input: &mut impl BufRead) -> Result<Option<Tag>> {
    let wrong = |error: &dyn std::fmt::Display| invalid!("the XML is damaged or truncated: {error}");
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let mut buffer = Vec::new();
    loop {
        if input.skip_until(b'<')? == 0 || input.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let mut reader = Reader::from_reader(std::io::Read::chain(&b"<"[..], &mut *input));
        reader.config_mut().allow_unmatched_ends = true;
        buffer.clear();
        if let Event::Start(tag) | Event::Empty(tag) =
            reader.read_event_into(&mut buffer).map_err(|error| wrong(&error))?
        {
            let mut attributes = Vec::new();
            for attribute in tag.attributes().with_checks(false) {
                let attribute = attribute.map_err(|error| wrong(&error))?;
                let value = text(attribute.value.as_ref().as_ref());
                attributes.push((
                    text(attribute.key.as_ref().as_ref()),
                    unescape(&value).map_or(value.clone(), Into::into),
                ));
            }
            return Ok(Some(Tag { name: text(tag.local_name().as_ref().as_ref()), attributes }));
        }
    }
}

/// The text up to the next tag, with CDATA and entities undone and without the space around it.
pub(super) fn next_text(input: &mut &[u8]) -> String {
    let mut text = String::new();
    loop {
        let end = input.iter().position(|&byte| byte == b'<').unwrap_or(input.len());
        let plain = super::text::decode(input.split_off(..end).unwrap_or_default());
        text += &unescape(&plain).unwrap_or(plain.as_str().into());
        let Some(rest) = input.strip_prefix(b"<![CDATA[") else { return text.trim().to_owned() };
        let end = rest.windows(3).position(|window| window == b"]]>").unwrap_or(rest.len());
        text += &super::text::decode(&rest[..end]);
        *input = rest.get(end + 3..).unwrap_or_default();
    }
}
