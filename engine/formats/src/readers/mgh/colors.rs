//! The colour table among the tags that follow an MGH file's samples.

use mixgraph_volume::{SegmentId, SegmentLabel};

use crate::{
    binary::Fields,
    error::{Result, bail},
    readers::text::decode,
};

/// Five singles that describe the scan come before the tags.
const SCAN_BYTES: usize = 20;
const COLOR_TABLE: u64 = 1;
const OLD_TRANSFORM_NAME: u64 = 30;

/// The table's entries, or none if `footer` holds no table.
pub(super) fn labels(footer: &[u8]) -> Result<Vec<SegmentLabel>> {
    let Some(mut fields) = find_table(Fields::big(footer).at(SCAN_BYTES)) else { return Ok(Vec::new()) };
    // The first version starts with its count and numbers its entries by position. Later ones start with minus
    // their version.
    let (count, has_ids) = match fields.int(4)? {
        count @ 0.. => text(&mut fields).map(|_file_name| (count as u64, false))?,
        -2 => {
            let (_id_limit, _file_name) = (fields.uint(4)?, text(&mut fields)?);
            (fields.uint(4)?, true)
        }
        version => bail!("version {} of FreeSurfer's colour table is not known", -version),
    };
    let entry = |position: u64| {
        let id = if has_ids { fields.uint(4)? } else { position };
        let name = text(&mut fields)?;
        let [red, green, blue, _transparency] =
            [(); 4].map(|()| fields.uint(4).map(|part| part.min(255) as u8));
        Ok(SegmentLabel { id: SegmentId(id.into()), name, color: Some([red?, green?, blue?]) })
    };
    (0..count).map(entry).collect()
}

fn find_table(mut fields: Fields) -> Option<Fields> {
    loop {
        let length = match fields.uint(4).ok()? {
            0 => return None,
            COLOR_TABLE => return Some(fields),
            // Its length counts a closing zero that is not stored.
            OLD_TRANSFORM_NAME => fields.uint(4).ok()?.saturating_sub(1),
            _ => fields.uint(8).ok()?,
        };
        fields.take(length.try_into().ok()?).ok()?;
    }
}

/// A length, and that many bytes, of which a zero ends the text.
fn text(fields: &mut Fields) -> Result<String> {
    let length = fields.uint(4)? as usize;
    Ok(decode(fields.take(length)?.split(|&byte| byte == 0).next().unwrap_or_default()))
}
