//! The names and colours in a NIfTI file's extensions, as Connectome Workbench and TotalSegmentator write them.

use mixgraph_volume::SegmentLabel;

use crate::{
    binary::Fields,
    error::Result,
    readers::xml::{next_tag, next_text},
};

/// The labels in `fields`, which is what follows the header, each with the volume of a 4D file that it holds for.
pub(super) fn labels(mut fields: Fields) -> Result<Vec<(Option<u64>, SegmentLabel)>> {
    let mut labels = Vec::new();
    let has_extensions = fields.take(4).is_ok_and(|flags| flags[0] != 0);
    // Each starts with its length and a code. TotalSegmentator leaves the code at 0, so the content decides.
    while has_extensions && fields.rest.len() >= 8 {
        let (length @ 8.., _) = (fields.uint(4)? as usize, fields.uint(4)?) else { break };
        let content = fields.take((length - 8).min(fields.rest.len()))?;
        if content.windows(15).take(1024).any(|window| window == b"<CaretExtension") {
            read_tables(content, &mut labels)?;
        }
    }
    if labels.iter().all(|(volume, _)| *volume == Some(0)) {
        labels.iter_mut().for_each(|(volume, _)| *volume = None);
    }
    Ok(labels)
}

fn read_tables(mut xml: &[u8], labels: &mut Vec<(Option<u64>, SegmentLabel)>) -> Result<()> {
    let mut volume = 0;
    while let Some(tag) = next_tag(&mut xml)? {
        if tag.name == "VolumeInformation" {
            volume = tag.number("Index")?.unwrap_or(0);
        } else if let ("Label", Some(id)) = (tag.name.as_str(), tag.number("Key")?.or(tag.number("Index")?)) {
            let parts: [Option<f64>; 3] = [tag.number("Red")?, tag.number("Green")?, tag.number("Blue")?];
            let color = parts
                .iter()
                .all(Option::is_some)
                .then(|| parts.map(|part| (part.unwrap_or(0.0) * 255.0).round() as u8));
            // Workbench calls the unlabelled voxels so.
            let name = next_text(&mut xml);
            if name != "???" {
                labels.push((Some(volume), SegmentLabel { id, name, color }));
            }
        }
    }
    Ok(())
}
