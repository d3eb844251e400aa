//! A small XML document as a tree.

use quick_xml::{Reader, events::Event};

use crate::{
    error::{Result, bail, ensure, invalid},
    readers::xml::{Tag, next_tag, next_text},
};

const MAX_DEPTH: usize = 32;
const MAX_ELEMENTS: usize = 1 << 21;

pub(super) struct Element {
    pub tag: Tag,
    /// What comes before its first child.
    pub text: String,
    children: Vec<Element>,
}

impl Element {
    /// The root of a document.
    pub fn parse(document: &[u8]) -> Result<Self> {
        let (mut reader, mut buffer) = (Reader::from_reader(document), Vec::new());
        let (mut open, mut count) = (Vec::<Self>::new(), 0);
        loop {
            let mut rest = *reader.get_ref();
            buffer.clear();
            let event = reader.read_event_into(&mut buffer);
            let event = event.map_err(|error| invalid!("the XML is damaged or truncated: {error}"))?;
            if matches!(event, Event::Start(_) | Event::Empty(_)) {
                count += 1;
                ensure!(
                    open.len() < MAX_DEPTH && count <= MAX_ELEMENTS,
                    "the XML is beyond the limit of {MAX_ELEMENTS} elements, {MAX_DEPTH} deep"
                );
                let tag = next_tag(&mut rest)?.ok_or_else(|| invalid!("the XML is damaged"))?;
                let text =
                    if matches!(event, Event::Start(_)) { next_text(&mut rest) } else { String::new() };
                open.push(Self { tag, text, children: Vec::new() });
            }
            match event {
                Event::Eof => bail!("the XML is damaged or truncated: it ends before its last tag"),
                Event::End(_) | Event::Empty(_) => match (open.pop(), open.last_mut()) {
                    (Some(root), None) => return Ok(root),
                    (child, parent) => {
                        parent.into_iter().zip(child).for_each(|(parent, child)| parent.children.push(child))
                    }
                },
                _ => {}
            }
        }
    }

    /// The children called `name`.
    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.tag.name == name)
    }

    /// The first element at a path such as `voxelSize/unit`.
    pub fn find(&self, path: &str) -> Option<&Self> {
        path.split('/')
            .try_fold(self, |parent, name| parent.children.iter().find(|child| child.tag.name == name))
    }

    /// The text at a path, or nothing.
    pub fn text_at(&self, path: &str) -> &str {
        self.find(path).map_or("", |element| &element.text)
    }
}
