//! The numbers, names and colours of a DICOM segmentation's segments.

use glam::{DMat3, DVec3};
use mixgraph_volume::{SegmentId, SegmentLabel};

use super::{
    charset,
    dataset::{Dataset, Item},
    tags,
};
use crate::error::{Result, invalid};

/// DICOM speaks of D50, but dcmqi and highdicom convert from sRGB's own white, so this gives their colours back.
const WHITE: DVec3 = DVec3::new(0.950_47, 1.0, 1.088_83);
const SRGB_FROM_XYZ: DMat3 =
    DMat3::from_cols_array(&[3.2406, -0.9689, 0.0557, -1.5372, 1.8758, -0.2040, -0.4986, 0.0415, 1.0570]);

pub(super) fn labels(dataset: &Dataset) -> Result<Vec<SegmentLabel>> {
    let sets = dataset.top.text(tags::CHARACTER_SET);
    let label = |segment: &Item| {
        let number =
            segment.short(tags::SEGMENT_NUMBER).ok_or_else(|| invalid!("a segment has no SegmentNumber"))?;
        Ok(SegmentLabel {
            id: SegmentId(number.into()),
            name: charset::decode(segment.bytes(tags::SEGMENT_LABEL).unwrap_or_default(), &sets),
            color: segment.shorts(tags::CIELAB).map(srgb).or_else(|| from_palette(&dataset.top, number)),
        })
    };
    dataset.segments.iter().map(label).collect()
}

/// From L*, a* and b*, each spread over 16 bits.
fn srgb(lab: [u16; 3]) -> [u8; 3] {
    let [lightness, a, b] = lab.map(|part| f64::from(part) / 65535.0);
    let y = (100.0 * lightness + 16.0) / 116.0;
    let roots = DVec3::new(y + (255.0 * a - 128.0) / 500.0, y, y - (255.0 * b - 128.0) / 200.0);
    let xyz =
        roots.map(|root| if root > 6.0 / 29.0 { root.powi(3) } else { (root - 4.0 / 29.0) * 108.0 / 841.0 });
    (SRGB_FROM_XYZ * (xyz * WHITE)).to_array().map(|linear| {
        let curved =
            if linear > 0.003_130_8 { 1.055 * linear.powf(1.0 / 2.4) - 0.055 } else { 12.92 * linear };
        (curved * 255.0).round() as u8
    })
}

/// A label map may give its colours as three tables, whose entries are bytes or words.
fn from_palette(top: &Item, number: u16) -> Option<[u8; 3]> {
    let [count, first, bits] = top.shorts(tags::PALETTE_DESCRIPTOR)?;
    let count = if count == 0 { 1 << 16 } else { usize::from(count) };
    let index = usize::from(number.saturating_sub(first)).min(count - 1);
    let [red, green, blue] = tags::PALETTES.map(|tag| {
        let table = top.bytes(tag)?;
        table.get(if table.len() < 2 * count { index } else { 2 * index + usize::from(bits > 8) }).copied()
    });
    Some([red?, green?, blue?])
}
