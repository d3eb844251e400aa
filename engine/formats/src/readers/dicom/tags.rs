//! The DICOM attributes that a segmentation is read from. Each is its group and its element, as one number.

pub(super) type Tag = u32;

pub(super) const TRANSFER_SYNTAX: Tag = 0x0002_0010;
pub(super) const CHARACTER_SET: Tag = 0x0008_0005;
pub(super) const SOP_CLASS: Tag = 0x0008_0016;
pub(super) const MODALITY: Tag = 0x0008_0060;
pub(super) const SLICE_THICKNESS: Tag = 0x0018_0050;
pub(super) const SPACING_BETWEEN_SLICES: Tag = 0x0018_0088;
pub(super) const POSITION: Tag = 0x0020_0032;
pub(super) const ORIENTATION: Tag = 0x0020_0037;
pub(super) const SAMPLES_PER_PIXEL: Tag = 0x0028_0002;
pub(super) const NUMBER_OF_FRAMES: Tag = 0x0028_0008;
pub(super) const ROWS: Tag = 0x0028_0010;
pub(super) const COLUMNS: Tag = 0x0028_0011;
pub(super) const PIXEL_SPACING: Tag = 0x0028_0030;
pub(super) const BITS_ALLOCATED: Tag = 0x0028_0100;
pub(super) const PALETTE_DESCRIPTOR: Tag = 0x0028_1101;
pub(super) const PALETTES: [Tag; 3] = [0x0028_1201, 0x0028_1202, 0x0028_1203];
pub(super) const TOTAL_PIXEL_MATRIX_COLUMNS: Tag = 0x0048_0006;
pub(super) const SEGMENTATION_TYPE: Tag = 0x0062_0001;
pub(super) const SEGMENT_NUMBER: Tag = 0x0062_0004;
pub(super) const SEGMENT_LABEL: Tag = 0x0062_0005;
pub(super) const REFERENCED_SEGMENT: Tag = 0x0062_000b;
pub(super) const CIELAB: Tag = 0x0062_000d;
pub(super) const MAXIMUM_FRACTION: Tag = 0x0062_000e;

/// The attributes whose values are kept.
#[rustfmt::skip]
pub(super) const KEPT: &[Tag] = &[
    TRANSFER_SYNTAX, CHARACTER_SET, SOP_CLASS, MODALITY, SLICE_THICKNESS, SPACING_BETWEEN_SLICES, POSITION,
    ORIENTATION, SAMPLES_PER_PIXEL, NUMBER_OF_FRAMES, ROWS, COLUMNS, PIXEL_SPACING, BITS_ALLOCATED,
    PALETTE_DESCRIPTOR, PALETTES[0], PALETTES[1], PALETTES[2], TOTAL_PIXEL_MATRIX_COLUMNS, SEGMENTATION_TYPE,
    SEGMENT_NUMBER, SEGMENT_LABEL, REFERENCED_SEGMENT, CIELAB, MAXIMUM_FRACTION,
];

pub(super) const SEGMENTS: Tag = 0x0062_0002;
pub(super) const SHARED_GROUPS: Tag = 0x5200_9229;
pub(super) const PER_FRAME_GROUPS: Tag = 0x5200_9230;
/// The functional groups for a frame's position, orientation, pixel measures and segment.
pub(super) const GROUPS: [Tag; 4] = [0x0020_9113, 0x0020_9116, 0x0028_9110, 0x0062_000a];

pub(super) const PIXEL_DATA: Tag = 0x7fe0_0010;
pub(super) const ITEM: Tag = 0xfffe_e000;
pub(super) const ITEM_END: Tag = 0xfffe_e00d;
pub(super) const SEQUENCE_END: Tag = 0xfffe_e0dd;
