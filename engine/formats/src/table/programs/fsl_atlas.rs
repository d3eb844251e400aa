//! FSL's descriptions of atlases, in XML, and SPM's, which differ only in how a label is written.

use mixgraph_volume::ReadError;
use quick_xml::{Reader, escape::unescape, events::Event};

use crate::table::{at_line, check_document_size, grid::Grid, number, shown};

const MAX_DEPTH: usize = 32;

pub fn is_xml(text: &str) -> bool {
    ["<?xml", "<!--", "<!DOCTYPE", "<atlas"].iter().any(|start| text.trim_start().starts_with(start))
}

#[derive(Default)]
struct Label {
    line: usize,
    /// FSL's index.
    attribute: Option<String>,
    /// SPM's index.
    element: String,
    name: String,
}

#[derive(Default)]
struct Atlas {
    /// Of the type, or else of the root.
    line: usize,
    kind: String,
    labels: Vec<Label>,
}

impl Atlas {
    /// Takes in text that stands directly in the element at `path`.
    fn add_text(&mut self, path: &[String], text: &str) {
        let path: Vec<&str> = path.iter().map(String::as_str).collect();
        match (&path[..], self.labels.last_mut()) {
            ([_, "header", "type"], _) => self.kind += text,
            ([_, "data", "label"] | [_, "data", "label", "name"], Some(label)) => label.name += text,
            ([_, "data", "label", "index"], Some(label)) => label.element += text,
            _ => {}
        }
    }
}

fn parse(text: &str) -> Result<Atlas, ReadError> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut atlas, mut path) = (Atlas::default(), Vec::new());
    let (mut line, mut counted) = (1, 0);
    loop {
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
        counted = position;
        let damaged = |cause: &dyn std::fmt::Display| at_line(line, format!("the XML is damaged: {cause}"));
        match reader.read_event().map_err(|error| damaged(&error))? {
            Event::Start(tag) => {
                path.push(tag.local_name().into_inner().to_lowercase());
                match &path[..] {
                    [root] if root != "atlas" => {
                        let cause =
                            format!("this XML holds {}, and only an FSL `atlas` is a table", shown(root));
                        return Err(at_line(line, cause));
                    }
                    [_] if atlas.line > 0 => return Err(at_line(line, "a second atlas begins")),
                    [_] => atlas.line = line,
                    [_, header, kind] if header == "header" && kind == "type" => atlas.line = line,
                    [_, data, label] if data == "data" && label == "label" => {
                        let index = tag.try_get_attribute("index").map_err(|error| damaged(&error))?;
                        let attribute = index.map(|index| index.value.into_owned());
                        atlas.labels.push(Label { line, attribute, ..Label::default() });
                    }
                    _ if path.len() > MAX_DEPTH => return Err(damaged(&"it is nested too deeply")),
                    _ => {}
                }
            }
            Event::End(_) => drop(path.pop()),
            Event::Text(text) => atlas.add_text(&path, &text),
            Event::CData(text) => atlas.add_text(&path, &text),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                atlas.add_text(&path, &unescape(&reference).map_err(|error| damaged(&error))?);
            }
            Event::Eof if path.is_empty() && atlas.line > 0 => return Ok(atlas),
            Event::Eof => return Err(at_line(line, "the XML is truncated: it ends before `</atlas>`")),
            _ => {}
        }
    }
}

/// Each label's name, under the value that it has in the atlas's image of labels.
pub fn labels(text: &str) -> Result<Grid<'static>, ReadError> {
    check_document_size(text)?;
    let atlas = parse(text)?;
    let offset = match atlas.kind.trim().to_lowercase().as_str() {
        "label" => 0,
        // The index counts the volumes of a 4D image from 0, and the summary image keeps 0 for the background.
        // Some of FSL's own atlases have the second spelling.
        "probabilistic" | "probabalistic" | "statistic" => 1,
        _ => {
            let cause = "the atlas's `type` must be Label, Probabilistic or Statistic, \
                         which decides whether an id is its index or one more";
            return Err(at_line(atlas.line, cause));
        }
    };
    let mut grid = Grid::headed(atlas.line, ["id", "name"]);
    for Label { line, attribute, element, name } in atlas.labels {
        // What SPM's index means in an atlas of probabilities is not FSL's to say.
        let index = attribute.or((offset == 0 && !element.is_empty()).then_some(element));
        let index = index.ok_or_else(|| at_line(line, "the label has no attribute `index`"))?;
        let index = number::parse_integer(index.trim(), '.')
            .map_err(|cause| at_line(line, format!("the index {cause}")))?;
        let name = name.split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        grid.push(line, vec![(index + offset).to_string().into(), name.into()])?;
    }
    Ok(grid)
}
