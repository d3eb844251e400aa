//! The headings that give a column a meaning, as [`column_key`] spells them.

use super::{TableOptions, cells::column_key};

pub(super) const ID: &str = "id segmentid segid labelid labelvalue labelindex idx index label labels value \
                             segment bodyid rootid objectid cellid regionid structureid no nr number";
/// DREAM.3D's, CellProfiler's and BrainGlobe's ids, the surest first.
const PROGRAM_ID: [&str; 5] = ["featureid", "featureids", "objectnumber", "annotationvalue", "identifier"];
pub(super) const NAME: &str =
    "name segmentname labelname structurename regionname label segment structure region description";
pub(super) const CHANNELS: [&str; 3] =
    ["r red colorr colourr", "g green colorg colourg", "b blue colorb colourb"];
pub(super) const COLOR: &str = "color colour hex hexcolor hexcolour colorhex colourhex colorhextriplet hexcode \
                                rgb rgba rrggbb rgbtriplet";
pub(super) const ALPHA: &str = "a alpha opacity colora coloura";
pub(super) const VISIBLE: &str = "visible vis visibility";

pub(super) fn is_among(synonyms: &str, key: &str) -> bool {
    synonyms.split(' ').any(|synonym| synonym == key)
}

/// If one program heads its ids so, how sure that is, from 0 for the surest.
pub(super) fn program_id_rank(key: &str) -> Option<usize> {
    // CellProfiler's databases have `Nuclei_Number_Object_Number`.
    let of_database = key.ends_with("numberobjectnumber").then_some(PROGRAM_ID.len());
    PROGRAM_ID.iter().position(|&id| id == key).or(of_database)
}

/// Whether a line with these keys has a column of ids.
pub(super) fn is_header(keys: &[String], options: &TableOptions) -> bool {
    let chosen = options.id_column.as_deref().map(column_key);
    // A whole line, split at the wrong delimiter, may also end like a database's heading.
    let has_images = keys.iter().any(|key| key == "imagenumber");
    let is_program_id = |key: &str| PROGRAM_ID.contains(&key) || has_images && program_id_rank(key).is_some();
    keys.iter().any(|key| is_among(ID, key) || is_program_id(key) || chosen.as_ref() == Some(key))
}
