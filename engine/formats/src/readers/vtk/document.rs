//! What the keywords of a legacy VTK file say about its grid and its arrays.

use std::path::Path;

use glam::DMat3;

use super::{samples::Block, scanner::Scanner};
use crate::{
    error::{Result, bail, ensure},
    readers::text::decode,
};

const MAX_ARRAYS: usize = 1 << 14;

/// An array with a value for each point or each cell.
pub(super) struct Attribute {
    pub name: String,
    pub per_cell: bool,
    pub components: u64,
    pub block: Block,
}

#[derive(Default)]
pub(super) struct Document {
    /// Points along each axis.
    pub points: [u64; 3],
    /// The first point's index.
    pub first: [i32; 3],
    pub spacing: Option<[f64; 3]>,
    pub origin: [f64; 3],
    pub direction: DMat3,
    /// A rectilinear grid's coordinates.
    pub coordinates: [Option<Block>; 3],
    pub attributes: Vec<Attribute>,
    /// Whether the arrays that follow have a value per cell, and how many values that makes.
    section: Option<(bool, u64)>,
}

impl Document {
    pub fn read(path: &Path) -> Result<Self> {
        let mut scanner = Scanner::open(path)?;
        ensure!(scanner.accept("DATASET")?, "it holds no VTK DATASET, so it has no grid of voxels");
        let kind = scanner.word()?.to_ascii_uppercase();
        ensure!(
            kind == "STRUCTURED_POINTS" || kind == "RECTILINEAR_GRID",
            "it holds a VTK {kind:?}, which is a mesh and no grid of voxels: turn it into one with ParaView's \
             Resample To Image"
        );
        let mut document = Self::default();
        while let Some(keyword) = scanner.keyword()? {
            match (keyword.as_str(), document.section) {
                ("POINT_DATA" | "CELL_DATA", _) => document.start_section(&keyword, &mut scanner)?,
                ("FIELD", _) => document.read_field(&mut scanner)?,
                (_, None) => document.read_grid(&keyword, &mut scanner)?,
                (_, Some((_, tuples))) => document.read_attribute(&keyword, tuples, &mut scanner)?,
            }
        }
        Ok(document)
    }

    /// Voxels along each axis. An axis with one point has one cell.
    pub fn size(&self, per_cell: bool) -> [u64; 3] {
        self.points.map(|points| if per_cell && points > 1 { points - 1 } else { points })
    }

    fn read_grid(&mut self, keyword: &str, scanner: &mut Scanner) -> Result<()> {
        match keyword {
            "DIMENSIONS" => self.points = scanner.numbers::<u32, 3>(keyword)?.map(u64::from),
            "EXTENT" => {
                for which in 0..3 {
                    let [first, last]: [i32; 2] = scanner.numbers(keyword)?;
                    self.first[which] = first;
                    self.points[which] = (i64::from(last) - i64::from(first) + 1).max(0) as u64;
                }
            }
            "SPACING" | "ASPECT_RATIO" => self.spacing = Some(scanner.numbers(keyword)?),
            "ORIGIN" => self.origin = scanner.numbers(keyword)?,
            "DIRECTION" => self.direction = DMat3::from_cols_array(&scanner.numbers(keyword)?).transpose(),
            "X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES" => {
                let (count, type_name) = (scanner.number(keyword)?, scanner.word()?);
                self.coordinates[usize::from(keyword.as_bytes()[0] - b'X')] =
                    scanner.array(&type_name, count, 1)?;
            }
            _ => bail!("the VTK header is damaged: {keyword:?} is no keyword of a grid"),
        }
        Ok(())
    }

    fn start_section(&mut self, keyword: &str, scanner: &mut Scanner) -> Result<()> {
        let (per_cell, tuples) = (keyword == "CELL_DATA", scanner.number(keyword)?);
        ensure!(
            self.size(per_cell).into_iter().try_fold(1, u64::checked_mul) == Some(tuples),
            "the header's {keyword} {tuples} does not fit its DIMENSIONS {:?}",
            self.points
        );
        self.section = Some((per_cell, tuples));
        Ok(())
    }

    fn read_attribute(&mut self, keyword: &str, tuples: u64, scanner: &mut Scanner) -> Result<()> {
        let fixed_components = match keyword {
            "SCALARS" | "COLOR_SCALARS" | "LOOKUP_TABLE" | "TEXTURE_COORDINATES" => None,
            "GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS" => Some(1),
            "VECTORS" | "NORMALS" => Some(3),
            "TENSORS6" => Some(6),
            "TENSORS" => Some(9),
            _ => bail!("the data is damaged or longer than the header says: {keyword:?} is no VTK keyword"),
        };
        let name = scanner.word()?;
        if keyword == "SCALARS" {
            let (type_name, components) = (scanner.word()?, scanner.optional_number(keyword)?.unwrap_or(1));
            if scanner.accept("LOOKUP_TABLE")? {
                scanner.word()?;
            }
            return self.add(&name, components, scanner.array(&type_name, tuples, components)?);
        }
        let count = fixed_components.map_or_else(|| scanner.number(keyword), Ok)?;
        match keyword {
            "LOOKUP_TABLE" => scanner.colors(count, 4).map(drop),
            "COLOR_SCALARS" => self.add(&name, count, scanner.colors(tuples, count)?),
            _ => {
                let type_name = scanner.word()?;
                self.add(&name, count, scanner.array(&type_name, tuples, count)?)
            }
        }
    }

    fn read_field(&mut self, scanner: &mut Scanner) -> Result<()> {
        let (_name, arrays): (_, u64) = (scanner.word()?, scanner.number("FIELD")?);
        for _ in 0..arrays {
            let name = scanner.word()?;
            if name != "NULL_ARRAY" {
                let ([components, tuples], type_name) = (scanner.numbers("FIELD")?, scanner.word()?);
                let block = scanner.array(&type_name, tuples, components)?;
                let fills_grid = self.section.is_some_and(|(_, count)| count == tuples);
                self.add(&name, components, block.filter(|_| fills_grid))?;
            }
        }
        Ok(())
    }

    fn add(&mut self, name: &str, components: u64, block: Option<Block>) -> Result<()> {
        if let Some(((per_cell, _), block)) = self.section.zip(block) {
            ensure!(self.attributes.len() < MAX_ARRAYS, "it has more arrays than the limit of {MAX_ARRAYS}");
            self.attributes.push(Attribute { name: unescape(name), per_cell, components, block });
        }
        Ok(())
    }
}

/// Replaces each `%` and two hexadecimal digits by their byte.
fn unescape(name: &str) -> String {
    let mut pieces = name.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let escaped = piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(b'%'));
        bytes.extend(&piece.as_bytes()[if escaped.is_some() { 2 } else { 0 }..]);
    }
    decode(&bytes)
}
