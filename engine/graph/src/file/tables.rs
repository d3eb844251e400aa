//! The small sections, which describe a graph and say how large its bulk is.

use glam::{DMat3, DVec3};
use hashbrown::HashSet;
use mixgraph_volume::{Geometry, SampleType, SegmentId, SegmentLabel, VolumeInfo};

use super::{
    bricks::LevelPlan,
    bytes::{self, Cursor, put_text},
    container::{Opener, Sealer, Section, Sections},
    damaged, require,
};
use crate::{GraphError, Layout, MixtureGraph, PackedNodes, build::RoundTrip, grid, limits};

/// A sample type's code is its place here.
const SAMPLE_TYPES: [SampleType; 11] = {
    use SampleType::*;
    [Bool, U8, I8, U16, I16, U32, I32, U64, I64, F32, F64]
};

/// More than a section can take whose length does not follow from the volume.
const SMALL_SECTION_BYTES: usize = 1 << 20;

/// The shape of a graph's bulk.
pub(super) struct Plan {
    /// Each stage's node count and input width.
    pub stages: Vec<(u32, u32)>,
    pub levels: Vec<LevelPlan>,
}

pub(super) fn encode(graph: &MixtureGraph) -> Result<Vec<Vec<u8>>, GraphError> {
    let segments = graph.segments.iter().flat_map(|id| id.0.to_le_bytes()).collect();
    let contents = [
        (b"INFO", encode_info(&graph.info)),
        (b"NAME", encode_labels(&graph.info.labels)),
        (b"SEGS", segments),
        (b"PLAN", encode_plan(graph)),
        (b"WGHT", encode_weights(graph)),
    ];
    let mut sealer = Sealer::default();
    contents.iter().map(|(tag, content)| sealer.seal(**tag, &[content])).collect()
}

/// A graph without stages and levels, and their plan.
pub(super) fn decode(sections: &mut Sections) -> Result<(MixtureGraph, Plan), GraphError> {
    let info = read_description(sections)?;
    let size = limits::check_geometry(&info.geometry).map_err(GraphError::into_damage)?;
    let most_segments =
        limits::MAX_SEGMENTS.min(if info.fractional { u64::MAX } else { info.geometry.voxel_count() });
    let segments =
        read(sections, b"SEGS", 16 * most_segments as usize, |cursor| decode_segments(cursor, &info))?;
    let nodes = PackedNodes { stages: Vec::new(), weight_bits: 0, codebook: Vec::new(), words: Vec::new() };
    let (levels, weight_sigmas, error_bounds) = Default::default();
    let mut graph = MixtureGraph {
        info,
        segments,
        levels,
        nodes,
        weight_sigmas,
        error_bounds,
        round_trip: None,
        normals: None,
        cache: Default::default(),
    };
    let plan = read(sections, b"PLAN", SMALL_SECTION_BYTES, |cursor| decode_plan(cursor, size, &mut graph))?;
    read(sections, b"WGHT", SMALL_SECTION_BYTES, |cursor| decode_weights(cursor, &mut graph))?;
    Ok((graph, plan))
}

/// The sections `INFO` and `NAME`, which a paged file has too.
pub(crate) fn encode_description(info: &VolumeInfo) -> Result<[Vec<u8>; 2], GraphError> {
    let mut sealer = Sealer::default();
    Ok([
        sealer.seal(*b"INFO", &[&encode_info(info)])?,
        sealer.seal(*b"NAME", &[&encode_labels(&info.labels)])?,
    ])
}

/// The inverse of [`encode_description`].
pub(crate) fn decode_description(info: &[u8], names: &[u8]) -> Result<VolumeInfo, GraphError> {
    read_description(&mut Sections::new(&[Section::alone(info)?, Section::alone(names)?]))
}

fn read_description(sections: &mut Sections) -> Result<VolumeInfo, GraphError> {
    let mut info = read(sections, b"INFO", SMALL_SECTION_BYTES, decode_info)?;
    info.labels = read(sections, b"NAME", usize::MAX, decode_labels)?;
    Ok(info)
}

/// Has `decode` read all of the next section, which may take up to `limit` bytes.
fn read<T>(
    sections: &mut Sections,
    tag: &[u8; 4],
    limit: usize,
    decode: impl FnOnce(&mut Cursor) -> Result<T, GraphError>,
) -> Result<T, GraphError> {
    let mut opener = Opener::default();
    let mut cursor = opener.open(&sections.take(*tag, 1)?[0], limit)?;
    let value = decode(&mut cursor)?;
    cursor.finish().map(|()| value)
}

fn encode_info(info: &VolumeInfo) -> Vec<u8> {
    let geometry = &info.geometry;
    let mut bytes: Vec<u8> = geometry.size.iter().flat_map(|edge| edge.to_le_bytes()).collect();
    let vectors = [geometry.spacing, geometry.origin].into_iter().flat_map(|vector| vector.to_array());
    bytes.extend(vectors.chain(geometry.direction.to_cols_array()).flat_map(f64::to_le_bytes));
    let sample_type =
        SAMPLE_TYPES.iter().position(|&known| known == info.sample_type).expect("all are listed");
    bytes.extend([geometry.anatomical.into(), sample_type as u8, info.fractional.into()]);
    put_text(&mut bytes, &geometry.unit);
    bytes
}

fn decode_info(cursor: &mut Cursor) -> Result<VolumeInfo, GraphError> {
    let mut geometry = Geometry::new([cursor.u64()?, cursor.u64()?, cursor.u64()?]);
    geometry.spacing = DVec3::from_array(cursor.f64s()?);
    geometry.origin = DVec3::from_array(cursor.f64s()?);
    geometry.direction = DMat3::from_cols_array(&cursor.f64s()?);
    geometry.anatomical = cursor.flag()?;
    let sample_type =
        SAMPLE_TYPES.get(usize::from(cursor.u8()?)).ok_or_else(|| damaged("unknown sample type"))?;
    let mut info = VolumeInfo::new(geometry, *sample_type);
    info.fractional = cursor.flag()?;
    info.geometry.unit = cursor.text()?;
    Ok(info)
}

fn encode_labels(labels: &[SegmentLabel]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for label in labels {
        bytes.extend(label.id.0.to_le_bytes());
        bytes.push(label.color.is_some().into());
        bytes.extend(label.color.unwrap_or_default());
        put_text(&mut bytes, &label.name);
    }
    bytes
}

fn decode_labels(cursor: &mut Cursor) -> Result<Vec<SegmentLabel>, GraphError> {
    let (mut labels, mut ids) = (Vec::new(), HashSet::new());
    while !cursor.rest().is_empty() {
        let id = SegmentId(i128::from_le_bytes(cursor.array()?));
        // Repeats would compress so well that a few kilobytes could ask for gigabytes.
        require(ids.insert(id), "a segment is named twice")?;
        limits::check(ids.len() as u64, limits::MAX_SEGMENTS, "names")?;
        let color = cursor.flag()?.then_some(cursor.array()?);
        labels.push(SegmentLabel { id, color, name: cursor.text()? });
    }
    Ok(labels)
}

fn decode_segments(cursor: &mut Cursor, info: &VolumeInfo) -> Result<Vec<SegmentId>, GraphError> {
    let count = cursor.rest().len() / 16;
    let ids = cursor.take(16 * count)?.as_chunks().0;
    let segments: Vec<_> = ids.iter().map(|&id| SegmentId(i128::from_le_bytes(id))).collect();
    require(count > 0 && segments.is_sorted_by(|a, b| a < b), "its segments are missing or out of order")?;
    check_ids(&segments, if info.fractional { SampleType::U32 } else { info.sample_type }).map(|()| segments)
}

pub(crate) fn check_ids(ids: &[SegmentId], sample_type: SampleType) -> Result<(), GraphError> {
    let fits = |&id: &SegmentId| sample_type.id_from_bits(sample_type.bits_from_id(id)) == id;
    require(ids.iter().all(fits), "a segment's id does not fit the sample type")
}

fn encode_plan(graph: &MixtureGraph) -> Vec<u8> {
    let mut bytes = (graph.nodes.stages.len() as u32).to_le_bytes().to_vec();
    for stage in &graph.nodes.stages {
        bytes.extend(stage.count.to_le_bytes());
        bytes.push(stage.input_bits as u8);
    }
    for (level, bound) in graph.levels.iter().map(LevelPlan::of).zip(&graph.error_bounds) {
        bytes.extend([level.layout == Layout::Flat, level.aligned].map(u8::from));
        bytes.extend(bound.to_le_bytes());
    }
    bytes.push(graph.round_trip.is_some().into());
    if let Some(RoundTrip { parts, mixtures, pairs, background, max_error }) = graph.round_trip {
        bytes.extend([parts, mixtures, pairs].into_iter().flat_map(u64::to_le_bytes));
        bytes.extend([background, max_error].into_iter().flat_map(f64::to_le_bytes));
    }
    bytes
}

fn decode_plan(cursor: &mut Cursor, size: [u32; 3], graph: &mut MixtureGraph) -> Result<Plan, GraphError> {
    let mut plan = Plan { stages: Vec::new(), levels: Vec::new() };
    let (stages, sources) = (cursor.u32()?, graph.segments.len() as u64);
    let mut nodes = sources;
    require(u64::from(stages) <= limits::MAX_STAGES, "it has too many stages")?;
    for _ in 0..stages {
        let (count, input_bits) = (cursor.u32()?, cursor.u8()?.into());
        require(count > 0 && (1..=28).contains(&input_bits), "a stage is empty or has an impossible width")?;
        nodes += u64::from(count);
        plan.stages.push((count, input_bits));
    }
    limits::check(nodes, limits::MAX_NODES, "nodes")?;
    require(
        nodes - sources <= limits::max_interpolations(size, sources, graph.info.fractional),
        "it has more nodes than its cells can use",
    )?;
    for size in grid::level_sizes(size) {
        let layout = if cursor.flag()? { Layout::Flat } else { Layout::Bricks };
        plan.levels.push(LevelPlan { size, layout, aligned: cursor.flag()? });
        let [bound] = cursor.f64s()?;
        require(bound.is_finite() && bound >= 0.0, "an error bound is impossible")?;
        graph.error_bounds.push(bound);
    }
    if cursor.flag()? {
        let (parts, mixtures, pairs) = (cursor.u64()?, cursor.u64()?, cursor.u64()?);
        let [background, max_error] = cursor.f64s()?;
        require(
            (0.0..=1.0).contains(&background) && (0.0..=2.0).contains(&max_error),
            "a statistic is impossible",
        )?;
        graph.round_trip = Some(RoundTrip { parts, mixtures, pairs, background, max_error });
    }
    require(graph.round_trip.is_some() || !graph.info.fractional, "its statistics are missing")?;
    Ok(plan)
}

fn encode_weights(graph: &MixtureGraph) -> Vec<u8> {
    let bits_of = |values: &[f32]| values.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
    let (sigmas, mut codebook) = (bits_of(&graph.weight_sigmas), bits_of(&graph.nodes.codebook));
    bytes::to_differences(&mut codebook);
    let head = [graph.nodes.weight_bits as u8, (!codebook.is_empty()).into()];
    head.into_iter().chain(bytes::planes(&sigmas, 4).chain(bytes::planes(&codebook, 4)).flatten()).collect()
}

fn decode_weights(cursor: &mut Cursor, graph: &mut MixtureGraph) -> Result<(), GraphError> {
    let (weight_bits, trained, mut words) = (cursor.u8()?.into(), cursor.flag()?, Vec::new());
    require((1..=16).contains(&weight_bits), "its weights have an impossible width")?;
    graph.nodes.weight_bits = weight_bits;
    cursor.planes(1 << weight_bits, 4, &mut words)?;
    graph.weight_sigmas = words.iter().map(|&bits| f32::from_bits(bits)).collect();
    require(
        graph.weight_sigmas.iter().all(|sigma| (0.0..=1.0).contains(sigma)),
        "a weight's sigma is impossible",
    )?;
    cursor.planes(usize::from(trained) << weight_bits, 4, &mut words)?;
    bytes::from_differences(&mut words);
    graph.nodes.codebook = words.into_iter().map(f32::from_bits).collect();
    require(
        graph.nodes.codebook.iter().all(|&weight| weight > 0.0 && weight < 1.0),
        "a weight is not between 0 and 1",
    )
}
