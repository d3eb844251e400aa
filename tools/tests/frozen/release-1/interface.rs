// Written by tools/promises/freeze, and never edited.
mod formats_Axes {
    use mixgraph_formats::Axes as _;
    fn _shape(it: &mixgraph_formats::Axes) { match it { mixgraph_formats::Axes { .. } => {  } } }
    fn _traits() where mixgraph_formats::Axes: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod formats_ExportError {
    use mixgraph_formats::ExportError as _;
    fn _shape(it: &mixgraph_formats::ExportError) { match it { mixgraph_formats::ExportError::UnknownFormat {  } => {  } mixgraph_formats::ExportError::Fractional {  } => {  } mixgraph_formats::ExportError::Read { 0: f0 } => { let _: &(mixgraph_volume::ReadError) = f0; } mixgraph_formats::ExportError::Write { 0: f0 } => { let _: &(std::io::Error) = f0; } mixgraph_formats::ExportError::Cancelled { 0: f0 } => { let _: &(mixgraph_volume::Cancelled) = f0; } _ => {  } } }
    fn _traits() where mixgraph_formats::ExportError: std::convert::From<mixgraph_volume::Cancelled> + std::convert::From<mixgraph_volume::ReadError> + std::convert::From<std::io::Error> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod formats_ParseOptionError {
    use mixgraph_formats::ParseOptionError as _;
    fn _shape(it: &mixgraph_formats::ParseOptionError) { match it { mixgraph_formats::ParseOptionError { .. } => {  } } }
    fn _traits() where mixgraph_formats::ParseOptionError: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod formats_RawLayout {
    use mixgraph_formats::RawLayout as _;
    fn _shape(it: &mixgraph_formats::RawLayout) { match it { mixgraph_formats::RawLayout { size: f0, sample_type: f1, big_endian: f2, .. } => { let _: &([u64; 3]) = f0; let _: &(mixgraph_volume::SampleType) = f1; let _: &(bool) = f2; } } }
    fn _traits() where mixgraph_formats::RawLayout: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod formats_ReadOptions {
    use mixgraph_formats::ReadOptions as _;
    fn _shape(it: &mixgraph_formats::ReadOptions) { match it { mixgraph_formats::ReadOptions { dataset: f0, channel: f1, time: f2, scale: f3, axes: f4, spacing: f5, raw: f6, roi: f7, fractional: f8, .. } => { let _: &(std::option::Option<std::string::String>) = f0; let _: &(std::option::Option<u64>) = f1; let _: &(std::option::Option<u64>) = f2; let _: &(std::option::Option<u64>) = f3; let _: &(std::option::Option<mixgraph_formats::Axes>) = f4; let _: &(std::option::Option<mixgraph_formats::Spacing>) = f5; let _: &(std::option::Option<mixgraph_formats::RawLayout>) = f6; let _: &(std::option::Option<mixgraph_formats::Roi>) = f7; let _: &(std::option::Option<f64>) = f8; } } }
    fn _traits() where mixgraph_formats::ReadOptions: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod formats_Roi {
    use mixgraph_formats::Roi as _;
    fn _shape(it: &mixgraph_formats::Roi) { match it { mixgraph_formats::Roi { 0: f0 } => { let _: &([std::ops::Range<u64>; 3]) = f0; } } }
    fn _traits() where mixgraph_formats::Roi: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod formats_Spacing {
    use mixgraph_formats::Spacing as _;
    fn _shape(it: &mixgraph_formats::Spacing) { match it { mixgraph_formats::Spacing { 0: f0 } => { let _: &([f64; 3]) = f0; } } }
    fn _traits() where mixgraph_formats::Spacing: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod formats_demo_open {
    use mixgraph_formats::demo::open as _;
    fn open(a0: & str) { let _: std::result::Result<std::boxed::Box<dyn mixgraph_volume::VolumeSource>, mixgraph_volume::ReadError> = mixgraph_formats::demo::open(a0); }
}
mod formats_export {
    use mixgraph_formats::export as _;
    fn export(a0: & mut dyn mixgraph_volume::VolumeSource, a1: & std::path::Path, a2: & mixgraph_volume::Progress) { let _: std::result::Result<(), mixgraph_formats::ExportError> = mixgraph_formats::export(a0, a1, a2); }
}
mod formats_open {
    use mixgraph_formats::open as _;
    fn open(a0: & std::path::Path, a1: & mixgraph_formats::ReadOptions) { let _: std::result::Result<std::boxed::Box<dyn mixgraph_volume::VolumeSource>, mixgraph_volume::ReadError> = mixgraph_formats::open(a0, a1); }
}
mod formats_open_with_warnings {
    use mixgraph_formats::open_with_warnings as _;
    fn open_with_warnings(a0: & std::path::Path, a1: & mixgraph_formats::ReadOptions) { let _: std::result::Result<(std::boxed::Box<dyn mixgraph_volume::VolumeSource>,std::vec::Vec<std::string::String>,), mixgraph_volume::ReadError> = mixgraph_formats::open_with_warnings(a0, a1); }
}
mod formats_table_Column {
    use mixgraph_formats::table::Column as _;
    fn _shape(it: &mixgraph_formats::table::Column) { match it { mixgraph_formats::table::Column { title: f0, values: f1 } => { let _: &(std::string::String) = f0; let _: &(mixgraph_formats::table::Values) = f1; } } }
    fn _traits() where mixgraph_formats::table::Column: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod formats_table_Row {
    use mixgraph_formats::table::Row as _;
    fn _shape(it: &mixgraph_formats::table::Row) { match it { mixgraph_formats::table::Row { id: f0, name: f1, color: f2, alpha: f3, .. } => { let _: &(mixgraph_volume::SegmentId) = f0; let _: &(std::string::String) = f1; let _: &(std::option::Option<[u8; 3]>) = f2; let _: &(std::option::Option<f32>) = f3; } } }
    fn _traits() where mixgraph_formats::table::Row: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod formats_table_Table {
    use mixgraph_formats::table::Table as _;
    fn _shape(it: &mixgraph_formats::table::Table) { match it { mixgraph_formats::table::Table { rows: f0, columns: f1, warnings: f2, .. } => { let _: &(std::vec::Vec<mixgraph_formats::table::Row>) = f0; let _: &(std::vec::Vec<mixgraph_formats::table::Column>) = f1; let _: &(std::vec::Vec<std::string::String>) = f2; } } }
    fn read(a0: & std::path::Path, a1: & mixgraph_formats::table::TableOptions) { let _: std::result::Result<mixgraph_formats::table::Table, mixgraph_volume::ReadError> = <mixgraph_formats::table::Table>::read(a0, a1); }
    fn _traits() where mixgraph_formats::table::Table: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod formats_table_TableOptions {
    use mixgraph_formats::table::TableOptions as _;
    fn _shape(it: &mixgraph_formats::table::TableOptions) { match it { mixgraph_formats::table::TableOptions { encoding: f0, id_column: f1, decimal: f2, .. } => { let _: &(std::option::Option<std::string::String>) = f0; let _: &(std::option::Option<std::string::String>) = f1; let _: &(std::option::Option<char>) = f2; } } }
    fn _traits() where mixgraph_formats::table::TableOptions: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod formats_table_Values {
    use mixgraph_formats::table::Values as _;
    fn _shape(it: &mixgraph_formats::table::Values) { match it { mixgraph_formats::table::Values::Numbers { 0: f0 } => { let _: &(std::vec::Vec<f64>) = f0; } mixgraph_formats::table::Values::Texts { 0: f0 } => { let _: &(std::vec::Vec<std::string::String>) = f0; } } }
    fn _traits() where mixgraph_formats::table::Values: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_BuildOptions {
    use mixgraph_graph::BuildOptions as _;
    fn _shape(it: &mixgraph_graph::BuildOptions) { match it { mixgraph_graph::BuildOptions { strategy: f0, weight_bits: f1, cutoff: f2, layout: f3, .. } => { let _: &(mixgraph_graph::Strategy) = f0; let _: &(u32) = f1; let _: &(u32) = f2; let _: &(mixgraph_graph::Layout) = f3; } } }
    fn paper() { let _: mixgraph_graph::BuildOptions = <mixgraph_graph::BuildOptions>::paper(); }
    fn _traits() where mixgraph_graph::BuildOptions: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_GraphError {
    use mixgraph_graph::GraphError as _;
    fn _shape(it: &mixgraph_graph::GraphError) { match it { mixgraph_graph::GraphError::Read { 0: f0 } => { let _: &(mixgraph_volume::ReadError) = f0; } mixgraph_graph::GraphError::Io { 0: f0 } => { let _: &(std::io::Error) = f0; } mixgraph_graph::GraphError::Cancelled { 0: f0 } => { let _: &(mixgraph_volume::Cancelled) = f0; } mixgraph_graph::GraphError::Invalid { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_graph::GraphError::Limit { what: f0, limit: f1 } => { let _: &(&'static str) = f0; let _: &(u64) = f1; } mixgraph_graph::GraphError::OutOfMemory { bytes: f0 } => { let _: &(u64) = f0; } mixgraph_graph::GraphError::NotAGraph {  } => {  } mixgraph_graph::GraphError::Damaged { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_graph::GraphError::TooNew { 0: f0 } => { let _: &(std::string::String) = f0; } _ => {  } } }
    fn _traits() where mixgraph_graph::GraphError: std::convert::From<mixgraph_volume::Cancelled> + std::convert::From<mixgraph_volume::ReadError> + std::convert::From<std::io::Error> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_Histogram {
    use mixgraph_graph::Histogram as _;
    fn _shape(it: &mixgraph_graph::Histogram) { match it { mixgraph_graph::Histogram { counts: f0, voxels: f1, bounds: f2, clipped: f3, fetches: f4, .. } => { let _: &(std::vec::Vec<mixgraph_graph::SegmentCount>) = f0; let _: &(u64) = f1; let _: &(mixgraph_graph::VoxelBox) = f2; let _: &(bool) = f3; let _: &(u64) = f4; } } }
    fn _traits() where mixgraph_graph::Histogram: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_Layout {
    use mixgraph_graph::Layout as _;
    fn _shape(it: &mixgraph_graph::Layout) { match it { mixgraph_graph::Layout::Flat {  } => {  } mixgraph_graph::Layout::Bricks {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_graph::Layout: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_Level {
    use mixgraph_graph::Level as _;
    fn _shape(it: &mixgraph_graph::Level) { match it { mixgraph_graph::Level { 0: f0 } => { let _: &(u32) = f0; } } }
    fn _traits() where mixgraph_graph::Level: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_Measure {
    use mixgraph_graph::Measure as _;
    fn _shape(it: &mixgraph_graph::Measure) { match it { mixgraph_graph::Measure::Voxels {  } => {  } mixgraph_graph::Measure::Volume {  } => {  } mixgraph_graph::Measure::CentroidX {  } => {  } mixgraph_graph::Measure::CentroidY {  } => {  } mixgraph_graph::Measure::CentroidZ {  } => {  } mixgraph_graph::Measure::SurfaceArea {  } => {  } mixgraph_graph::Measure::Length {  } => {  } mixgraph_graph::Measure::Diameter {  } => {  } mixgraph_graph::Measure::EquivalentDiameter {  } => {  } mixgraph_graph::Measure::Elongation {  } => {  } mixgraph_graph::Measure::Flatness {  } => {  } mixgraph_graph::Measure::Sphericity {  } => {  } mixgraph_graph::Measure::Azimuth {  } => {  } mixgraph_graph::Measure::Inclination {  } => {  } mixgraph_graph::Measure::AxisX {  } => {  } mixgraph_graph::Measure::AxisY {  } => {  } mixgraph_graph::Measure::AxisZ {  } => {  } mixgraph_graph::Measure::MinX {  } => {  } mixgraph_graph::Measure::MinY {  } => {  } mixgraph_graph::Measure::MinZ {  } => {  } mixgraph_graph::Measure::MaxX {  } => {  } mixgraph_graph::Measure::MaxY {  } => {  } mixgraph_graph::Measure::MaxZ {  } => {  } _ => {  } } }
    fn ALL() { let _: & [mixgraph_graph::Measure] = <mixgraph_graph::Measure>::ALL; }
    fn name(a0: mixgraph_graph::Measure) { let _: &'static str = <mixgraph_graph::Measure>::name(a0); }
    fn dimension(a0: mixgraph_graph::Measure) { let _: u32 = <mixgraph_graph::Measure>::dimension(a0); }
    fn description(a0: mixgraph_graph::Measure) { let _: &'static str = <mixgraph_graph::Measure>::description(a0); }
    fn _traits() where mixgraph_graph::Measure: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod graph_MixtureGraph {
    use mixgraph_graph::MixtureGraph as _;
    fn _shape(it: &mixgraph_graph::MixtureGraph) { match it { mixgraph_graph::MixtureGraph { .. } => {  } } }
    fn build(a0: & mut dyn mixgraph_volume::VolumeSource, a1: & mixgraph_graph::BuildOptions, a2: & mixgraph_volume::Progress) { let _: std::result::Result<mixgraph_graph::MixtureGraph, mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::build(a0, a1, a2); }
    fn open(a0: impl std::convert::AsRef<std::path::Path>) { let _: std::result::Result<mixgraph_graph::MixtureGraph, mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::open(a0); }
    fn from_bytes(a0: & [u8]) { let _: std::result::Result<mixgraph_graph::MixtureGraph, mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::from_bytes(a0); }
    fn save(a0: & mixgraph_graph::MixtureGraph, a1: impl std::convert::AsRef<std::path::Path>) { let _: std::result::Result<(), mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::save(a0, a1); }
    fn to_bytes(a0: & mixgraph_graph::MixtureGraph) { let _: std::result::Result<std::vec::Vec<u8>, mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::to_bytes(a0); }
    fn info(a0: & mixgraph_graph::MixtureGraph) { let _: & mixgraph_volume::VolumeInfo = <mixgraph_graph::MixtureGraph>::info(a0); }
    fn geometry(a0: & mixgraph_graph::MixtureGraph) { let _: & mixgraph_volume::Geometry = <mixgraph_graph::MixtureGraph>::geometry(a0); }
    fn segments(a0: & mixgraph_graph::MixtureGraph) { let _: & [mixgraph_volume::SegmentId] = <mixgraph_graph::MixtureGraph>::segments(a0); }
    fn source_of(a0: & mixgraph_graph::MixtureGraph, a1: mixgraph_volume::SegmentId) { let _: std::option::Option<mixgraph_graph::NodeId> = <mixgraph_graph::MixtureGraph>::source_of(a0, a1); }
    fn node_count(a0: & mixgraph_graph::MixtureGraph) { let _: u32 = <mixgraph_graph::MixtureGraph>::node_count(a0); }
    fn levels(a0: & mixgraph_graph::MixtureGraph) { let _: & [mixgraph_graph::PackedLevel] = <mixgraph_graph::MixtureGraph>::levels(a0); }
    fn error_bound(a0: & mixgraph_graph::MixtureGraph, a1: mixgraph_graph::Level) { let _: f64 = <mixgraph_graph::MixtureGraph>::error_bound(a0, a1); }
    fn resident_bytes(a0: & mixgraph_graph::MixtureGraph) { let _: u64 = <mixgraph_graph::MixtureGraph>::resident_bytes(a0); }
    fn mixture(a0: & mixgraph_graph::MixtureGraph, a1: mixgraph_graph::NodeId) { let _: std::vec::Vec<(mixgraph_graph::NodeId,f64,)> = <mixgraph_graph::MixtureGraph>::mixture(a0, a1); }
    fn normals(a0: & mixgraph_graph::MixtureGraph) { let _: std::option::Option<& mixgraph_graph::MixtureGraph> = <mixgraph_graph::MixtureGraph>::normals(a0); }
    fn measures(a0: & mixgraph_graph::MixtureGraph) { let _: & [mixgraph_graph::SegmentMeasures] = <mixgraph_graph::MixtureGraph>::measures(a0); }
    fn build_normals(a0: & mut mixgraph_graph::MixtureGraph, a1: & mixgraph_graph::NormalOptions, a2: & mixgraph_volume::Progress) { let _: std::result::Result<(), mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::build_normals(a0, a1, a2); }
    fn palette<T: std::marker::Copy + std::marker::Send + std::marker::Sync>(a0: & mixgraph_graph::MixtureGraph, a1: & [T], a2: impl std::ops::Fn(T, T, f32) -> T + std::marker::Sync) { let _: std::vec::Vec<T> = <mixgraph_graph::MixtureGraph>::palette(a0, a1, a2); }
    fn query(a0: & mixgraph_graph::MixtureGraph, a1: impl std::convert::Into<mixgraph_graph::Region>) { let _: std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::RegionError> = <mixgraph_graph::MixtureGraph>::query(a0, a1); }
    fn query_many(a0: & mixgraph_graph::MixtureGraph, a1: & [mixgraph_graph::Region]) { let _: std::vec::Vec<std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::RegionError>> = <mixgraph_graph::MixtureGraph>::query_many(a0, a1); }
    fn estimate(a0: & mixgraph_graph::MixtureGraph, a1: impl std::convert::Into<mixgraph_graph::Region>) { let _: std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::RegionError> = <mixgraph_graph::MixtureGraph>::estimate(a0, a1); }
    fn estimate_many(a0: & mixgraph_graph::MixtureGraph, a1: & [mixgraph_graph::Region]) { let _: std::vec::Vec<std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::RegionError>> = <mixgraph_graph::MixtureGraph>::estimate_many(a0, a1); }
    fn statistics(a0: & mixgraph_graph::MixtureGraph) { let _: std::result::Result<mixgraph_graph::Statistics, mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::statistics(a0); }
    fn voxels(a0: & mixgraph_graph::MixtureGraph) { fn is(_: impl mixgraph_volume::VolumeSource) {} is(<mixgraph_graph::MixtureGraph>::voxels(a0)); }
    fn _traits() where mixgraph_graph::MixtureGraph: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_NodeId {
    use mixgraph_graph::NodeId as _;
    fn _shape(it: &mixgraph_graph::NodeId) { match it { mixgraph_graph::NodeId { 0: f0 } => { let _: &(u32) = f0; } } }
    fn _traits() where mixgraph_graph::NodeId: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_NormalOptions {
    use mixgraph_graph::NormalOptions as _;
    fn _shape(it: &mixgraph_graph::NormalOptions) { match it { mixgraph_graph::NormalOptions { band: f0, dither: f1, merge_degrees: f2, .. } => { let _: &(u32) = f0; let _: &(bool) = f1; let _: &(f32) = f2; } } }
    fn _traits() where mixgraph_graph::NormalOptions: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_PackedLevel {
    use mixgraph_graph::PackedLevel as _;
    fn _shape(it: &mixgraph_graph::PackedLevel) { match it { mixgraph_graph::PackedLevel { size: f0, layout: f1, .. } => { let _: &([u32; 3]) = f0; let _: &(mixgraph_graph::Layout) = f1; } } }
    fn node_at(a0: & mixgraph_graph::PackedLevel, a1: [u32; 3]) { let _: mixgraph_graph::NodeId = <mixgraph_graph::PackedLevel>::node_at(a0, a1); }
    fn _traits() where mixgraph_graph::PackedLevel: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_Region {
    use mixgraph_graph::Region as _;
    fn _shape(it: &mixgraph_graph::Region) { match it { mixgraph_graph::Region::Box { 0: f0 } => { let _: &(mixgraph_graph::VoxelBox) = f0; } mixgraph_graph::Region::Sphere { 0: f0 } => { let _: &(mixgraph_graph::Sphere) = f0; } _ => {  } } }
    fn _traits() where mixgraph_graph::Region: std::clone::Clone + std::cmp::PartialEq + std::convert::From<mixgraph_graph::Sphere> + std::convert::From<mixgraph_graph::VoxelBox> + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_RegionError {
    use mixgraph_graph::RegionError as _;
    fn _shape(it: &mixgraph_graph::RegionError) { match it { mixgraph_graph::RegionError::InvalidBox { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_graph::RegionError::InvalidSphere { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_graph::RegionError::Outside { region: f0, volume: f1 } => { let _: &(std::string::String) = f0; let _: &(mixgraph_graph::VoxelBox) = f1; } _ => {  } } }
    fn _traits() where mixgraph_graph::RegionError: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_SegmentCount {
    use mixgraph_graph::SegmentCount as _;
    fn _shape(it: &mixgraph_graph::SegmentCount) { match it { mixgraph_graph::SegmentCount { id: f0, source: f1, voxels: f2, sigma: f3, share: f4, volume: f5, .. } => { let _: &(mixgraph_volume::SegmentId) = f0; let _: &(mixgraph_graph::NodeId) = f1; let _: &(f64) = f2; let _: &(f64) = f3; let _: &(f64) = f4; let _: &(f64) = f5; } } }
    fn _traits() where mixgraph_graph::SegmentCount: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_SegmentMeasures {
    use mixgraph_graph::SegmentMeasures as _;
    fn _shape(it: &mixgraph_graph::SegmentMeasures) { match it { mixgraph_graph::SegmentMeasures { id: f0, voxels: f1, volume: f2, surface_area: f3, centroid: f4, bounds: f5, min: f6, max: f7, axes: f8, spread: f9, length: f10, .. } => { let _: &(mixgraph_volume::SegmentId) = f0; let _: &(f64) = f1; let _: &(f64) = f2; let _: &(f64) = f3; let _: &(mixgraph_volume::glam::DVec3) = f4; let _: &(mixgraph_graph::VoxelBox) = f5; let _: &(mixgraph_volume::glam::DVec3) = f6; let _: &(mixgraph_volume::glam::DVec3) = f7; let _: &([mixgraph_volume::glam::DVec3; 3]) = f8; let _: &([f64; 3]) = f9; let _: &(f64) = f10; } } }
    fn get(a0: & mixgraph_graph::SegmentMeasures, a1: mixgraph_graph::Measure) { let _: f64 = <mixgraph_graph::SegmentMeasures>::get(a0, a1); }
    fn _traits() where mixgraph_graph::SegmentMeasures: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_Sphere {
    use mixgraph_graph::Sphere as _;
    fn _shape(it: &mixgraph_graph::Sphere) { match it { mixgraph_graph::Sphere { .. } => {  } } }
    fn new(a0: mixgraph_volume::glam::DVec3, a1: f64) { let _: std::result::Result<mixgraph_graph::Sphere, mixgraph_graph::RegionError> = <mixgraph_graph::Sphere>::new(a0, a1); }
    fn centre(a0: & mixgraph_graph::Sphere) { let _: mixgraph_volume::glam::DVec3 = <mixgraph_graph::Sphere>::centre(a0); }
    fn radius(a0: & mixgraph_graph::Sphere) { let _: f64 = <mixgraph_graph::Sphere>::radius(a0); }
    fn _traits() where mixgraph_graph::Sphere: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod graph_Statistics {
    use mixgraph_graph::Statistics as _;
    fn _shape(it: &mixgraph_graph::Statistics) { match it { mixgraph_graph::Statistics { cells: f0, levels: f1, segments: f2, background: f3, parts_per_cell: f4, histogram_bytes: f5, mixtures: f6, pairs: f7, nodes: f8, depth: f9, weight_bins: f10, resident_bytes: f11, bits_per_voxel: f12, max_error: f13, max_bin_rmse: f14, .. } => { let _: &(u64) = f0; let _: &(u32) = f1; let _: &(u32) = f2; let _: &(f64) = f3; let _: &(f64) = f4; let _: &(u64) = f5; let _: &(u64) = f6; let _: &(u64) = f7; let _: &(u32) = f8; let _: &(u32) = f9; let _: &(u32) = f10; let _: &(u64) = f11; let _: &(f64) = f12; let _: &(f64) = f13; let _: &(f64) = f14; } } }
    fn _traits() where mixgraph_graph::Statistics: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_Strategy {
    use mixgraph_graph::Strategy as _;
    fn _shape(it: &mixgraph_graph::Strategy) { match it { mixgraph_graph::Strategy::LightestFirst {  } => {  } mixgraph_graph::Strategy::MaxOccurrence {  } => {  } mixgraph_graph::Strategy::MaxReduction {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_graph::Strategy: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_UnknownMeasure {
    use mixgraph_graph::UnknownMeasure as _;
    fn _shape(it: &mixgraph_graph::UnknownMeasure) { match it { mixgraph_graph::UnknownMeasure { .. } => {  } } }
    fn _traits() where mixgraph_graph::UnknownMeasure: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_VoxelBox {
    use mixgraph_graph::VoxelBox as _;
    fn _shape(it: &mixgraph_graph::VoxelBox) { match it { mixgraph_graph::VoxelBox { .. } => {  } } }
    fn new(a0: [i64; 3], a1: [i64; 3]) { let _: std::result::Result<mixgraph_graph::VoxelBox, mixgraph_graph::RegionError> = <mixgraph_graph::VoxelBox>::new(a0, a1); }
    fn whole(a0: [u64; 3]) { let _: mixgraph_graph::VoxelBox = <mixgraph_graph::VoxelBox>::whole(a0); }
    fn start(a0: & mixgraph_graph::VoxelBox) { let _: [i64; 3] = <mixgraph_graph::VoxelBox>::start(a0); }
    fn end(a0: & mixgraph_graph::VoxelBox) { let _: [i64; 3] = <mixgraph_graph::VoxelBox>::end(a0); }
    fn clip(a0: & mixgraph_graph::VoxelBox, a1: [u64; 3]) { let _: std::option::Option<mixgraph_graph::VoxelBox> = <mixgraph_graph::VoxelBox>::clip(a0, a1); }
    fn _traits() where mixgraph_graph::VoxelBox: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod graph_normal_direction {
    use mixgraph_graph::normal_direction as _;
    fn normal_direction(a0: mixgraph_volume::SegmentId) { let _: std::option::Option<mixgraph_volume::glam::Vec3> = mixgraph_graph::normal_direction(a0); }
}
mod render_Adapter {
    use mixgraph_render::Adapter as _;
    fn _shape(it: &mixgraph_render::Adapter) { match it { mixgraph_render::Adapter { index: f0, name: f1, kind: f2, driver: f3, api_version: f4, memory_bytes: f5, problems: f6, .. } => { let _: &(usize) = f0; let _: &(std::string::String) = f1; let _: &(&'static str) = f2; let _: &(std::string::String) = f3; let _: &(std::string::String) = f4; let _: &(u64) = f5; let _: &(std::vec::Vec<std::string::String>) = f6; } } }
    fn is_cpu(a0: & mixgraph_render::Adapter) { let _: bool = <mixgraph_render::Adapter>::is_cpu(a0); }
    fn _traits() where mixgraph_render::Adapter: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Device {
    use mixgraph_render::Device as _;
    fn _shape(it: &mixgraph_render::Device) { match it { mixgraph_render::Device { .. } => {  } } }
    fn new(a0: & mixgraph_render::DeviceOptions) { let _: std::result::Result<mixgraph_render::Device, mixgraph_render::VulkanError> = <mixgraph_render::Device>::new(a0); }
    fn adapter(a0: & mixgraph_render::Device) { let _: & mixgraph_render::Adapter = <mixgraph_render::Device>::adapter(a0); }
    fn _traits() where mixgraph_render::Device: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_DeviceOptions {
    use mixgraph_render::DeviceOptions as _;
    fn _shape(it: &mixgraph_render::DeviceOptions) { match it { mixgraph_render::DeviceOptions { choice: f0, validation: f1, .. } => { let _: &(std::option::Option<std::string::String>) = f0; let _: &(bool) = f1; } } }
    fn _traits() where mixgraph_render::DeviceOptions: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_FrameStats {
    use mixgraph_render::FrameStats as _;
    fn _shape(it: &mixgraph_render::FrameStats) { match it { mixgraph_render::FrameStats { frame_ms: f0, passes: f1, preparation: f2, rays: f3, fetches: f4, .. } => { let _: &(f64) = f0; let _: &(std::vec::Vec<mixgraph_render::PassTime>) = f1; let _: &(std::vec::Vec<mixgraph_render::PassTime>) = f2; let _: &(u64) = f3; let _: &(u64) = f4; } } }
    fn _traits() where mixgraph_render::FrameStats: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Hit {
    use mixgraph_render::Hit as _;
    fn _shape(it: &mixgraph_render::Hit) { match it { mixgraph_render::Hit { segment: f0, source: f1, voxel: f2, point: f3, .. } => { let _: &(mixgraph_volume::SegmentId) = f0; let _: &(mixgraph_graph::NodeId) = f1; let _: &([u32; 3]) = f2; let _: &(mixgraph_volume::glam::DVec3) = f3; } } }
    fn _traits() where mixgraph_render::Hit: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_MAX_PICTURE_EDGE {
    use mixgraph_render::MAX_PICTURE_EDGE as _;
    fn MAX_PICTURE_EDGE() { let _: u32 = mixgraph_render::MAX_PICTURE_EDGE; }
}
mod render_PassTime {
    use mixgraph_render::PassTime as _;
    fn _shape(it: &mixgraph_render::PassTime) { match it { mixgraph_render::PassTime { name: f0, start_ms: f1, ms: f2, .. } => { let _: &(std::string::String) = f0; let _: &(f64) = f1; let _: &(f64) = f2; } } }
    fn _traits() where mixgraph_render::PassTime: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Picture {
    use mixgraph_render::Picture as _;
    fn _shape(it: &mixgraph_render::Picture) { match it { mixgraph_render::Picture { size: f0, rgba: f1, stats: f2, .. } => { let _: &([u32; 2]) = f0; let _: &(std::vec::Vec<u8>) = f1; let _: &(mixgraph_render::FrameStats) = f2; } } }
    fn write_png(a0: & mixgraph_render::Picture, a1: impl std::io::Write) { let _: std::io::Result<()> = <mixgraph_render::Picture>::write_png(a0, a1); }
    fn _traits() where mixgraph_render::Picture: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_RenderError {
    use mixgraph_render::RenderError as _;
    fn _shape(it: &mixgraph_render::RenderError) { match it { mixgraph_render::RenderError::Vulkan { 0: f0 } => { let _: &(mixgraph_render::VulkanError) = f0; } mixgraph_render::RenderError::TooLarge { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::RenderError::Invalid { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::RenderError::Cancelled { 0: f0 } => { let _: &(mixgraph_volume::Cancelled) = f0; } _ => {  } } }
    fn _traits() where mixgraph_render::RenderError: std::convert::From<mixgraph_render::VulkanError> + std::convert::From<mixgraph_volume::Cancelled> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Renderer {
    use mixgraph_render::Renderer as _;
    fn _shape(it: &mixgraph_render::Renderer) { match it { mixgraph_render::Renderer { tuning: f0, .. } => { let _: &(mixgraph_render::Tuning) = f0; } } }
    fn render(a0: & mut mixgraph_render::Renderer, a1: & mixgraph_scene::View, a2: [u32; 2], a3: & mixgraph_volume::Progress) { let _: mixgraph_render::Result<mixgraph_render::Picture> = <mixgraph_render::Renderer>::render(a0, a1, a2, a3); }
    fn new(a0: & mixgraph_render::Device, a1: & mixgraph_graph::MixtureGraph) { let _: mixgraph_render::Result<mixgraph_render::Renderer> = <mixgraph_render::Renderer>::new(a0, a1); }
    fn set_colors(a0: & mut mixgraph_render::Renderer, a1: & [mixgraph_scene::Color]) { let _: mixgraph_render::Result<std::vec::Vec<mixgraph_render::PassTime>> = <mixgraph_render::Renderer>::set_colors(a0, a1); }
    fn _traits() where mixgraph_render::Renderer: std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Result {
    use mixgraph_render::Result as _;
    fn _alias<T: >(it: mixgraph_render::Result<T>) -> std::result::Result<T, mixgraph_render::RenderError> { it }
}
mod render_Showing {
    use mixgraph_render::Showing as _;
    fn _shape(it: &mixgraph_render::Showing) { match it { mixgraph_render::Showing::Color {  } => {  } mixgraph_render::Showing::Level {  } => {  } mixgraph_render::Showing::Steps {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_render::Showing: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Stepping {
    use mixgraph_render::Stepping as _;
    fn _shape(it: &mixgraph_render::Stepping) { match it { mixgraph_render::Stepping::Adaptive {  } => {  } mixgraph_render::Stepping::Fixed {  } => {  } mixgraph_render::Stepping::Scaled {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_render::Stepping: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Tuning {
    use mixgraph_render::Tuning as _;
    fn _shape(it: &mixgraph_render::Tuning) { match it { mixgraph_render::Tuning { stepping: f0, skipping: f1, coarsening: f2, interleaving: f3, showing: f4, counting: f5, .. } => { let _: &(mixgraph_render::Stepping) = f0; let _: &(bool) = f1; let _: &(bool) = f2; let _: &(bool) = f3; let _: &(mixgraph_render::Showing) = f4; let _: &(bool) = f5; } } }
    fn _traits() where mixgraph_render::Tuning: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_VulkanError {
    use mixgraph_render::VulkanError as _;
    fn _shape(it: &mixgraph_render::VulkanError) { match it { mixgraph_render::VulkanError::NoLoader { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::VulkanError::NoDriver {  } => {  } mixgraph_render::VulkanError::NoUsableDevice { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::VulkanError::BadChoice { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::VulkanError::NoValidationLayer {  } => {  } mixgraph_render::VulkanError::OutOfMemory { name: f0, bytes: f1, in_use: f2, capacity: f3, .. } => { let _: &(std::string::String) = f0; let _: &(u64) = f1; let _: &(u64) = f2; let _: &(u64) = f3; } mixgraph_render::VulkanError::BeyondLimit { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::VulkanError::DeviceLost {  } => {  } mixgraph_render::VulkanError::Window { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::VulkanError::Call { 0: f0 } => { let _: &(std::string::String) = f0; } _ => {  } } }
    fn _traits() where mixgraph_render::VulkanError: std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_adapters {
    use mixgraph_render::adapters as _;
    fn adapters() { let _: std::result::Result<std::vec::Vec<mixgraph_render::Adapter>, mixgraph_render::VulkanError> = mixgraph_render::adapters(); }
}
mod render_pick {
    use mixgraph_render::pick as _;
    fn pick(a0: & mixgraph_graph::MixtureGraph, a1: & [mixgraph_scene::Color], a2: & mixgraph_scene::View, a3: [u32; 2], a4: mixgraph_volume::glam::DVec2) { let _: mixgraph_render::Result<std::option::Option<mixgraph_render::Hit>> = mixgraph_render::pick(a0, a1, a2, a3, a4); }
}
mod scene_Axis {
    use mixgraph_scene::Axis as _;
    fn _shape(it: &mixgraph_scene::Axis) { match it { mixgraph_scene::Axis::X {  } => {  } mixgraph_scene::Axis::Y {  } => {  } mixgraph_scene::Axis::Z {  } => {  } } }
    fn _traits() where mixgraph_scene::Axis: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Camera {
    use mixgraph_scene::Camera as _;
    fn _shape(it: &mixgraph_scene::Camera) { match it { mixgraph_scene::Camera { eye: f0, target: f1, up: f2, projection: f3 } => { let _: &(mixgraph_volume::glam::DVec3) = f0; let _: &(mixgraph_volume::glam::DVec3) = f1; let _: &(mixgraph_volume::glam::DVec3) = f2; let _: &(mixgraph_scene::Projection) = f3; } } }
    fn orbited(a0: & mixgraph_scene::Camera, a1: f64) { let _: mixgraph_scene::Camera = <mixgraph_scene::Camera>::orbited(a0, a1); }
    fn pixel_length(a0: & mixgraph_scene::Camera, a1: u32) { let _: f64 = <mixgraph_scene::Camera>::pixel_length(a0, a1); }
    fn _traits() where mixgraph_scene::Camera: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_CameraError {
    use mixgraph_scene::CameraError as _;
    fn _shape(it: &mixgraph_scene::CameraError) { match it { mixgraph_scene::CameraError::NotFinite {  } => {  } mixgraph_scene::CameraError::EyeAtTarget {  } => {  } mixgraph_scene::CameraError::UpAlongSight {  } => {  } mixgraph_scene::CameraError::FieldOfView {  } => {  } mixgraph_scene::CameraError::Height {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_scene::CameraError: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_CameraSettings {
    use mixgraph_scene::CameraSettings as _;
    fn _shape(it: &mixgraph_scene::CameraSettings) { match it { mixgraph_scene::CameraSettings { eye: f0, target: f1, up: f2, lens: f3, .. } => { let _: &(std::option::Option<mixgraph_volume::glam::DVec3>) = f0; let _: &(std::option::Option<mixgraph_volume::glam::DVec3>) = f1; let _: &(std::option::Option<mixgraph_volume::glam::DVec3>) = f2; let _: &(mixgraph_scene::Lens) = f3; } } }
    fn _traits() where mixgraph_scene::CameraSettings: std::clone::Clone + std::cmp::PartialEq + std::convert::From<mixgraph_scene::Camera> + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Catalog {
    use mixgraph_scene::Catalog as _;
    fn _shape(it: &mixgraph_scene::Catalog) { match it { mixgraph_scene::Catalog { .. } => {  } } }
    fn new(a0: & mixgraph_graph::MixtureGraph, a1: & [mixgraph_scene::TableSource]) { let _: std::result::Result<mixgraph_scene::Catalog, mixgraph_scene::SceneError> = <mixgraph_scene::Catalog>::new(a0, a1); }
    fn names(a0: & mixgraph_scene::Catalog) { let _: & [std::string::String] = <mixgraph_scene::Catalog>::names(a0); }
    fn warnings(a0: & mixgraph_scene::Catalog) { let _: & [std::string::String] = <mixgraph_scene::Catalog>::warnings(a0); }
    fn _traits() where mixgraph_scene::Catalog: std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Clip {
    use mixgraph_scene::Clip as _;
    fn _shape(it: &mixgraph_scene::Clip) { match it { mixgraph_scene::Clip { bounds: f0, planes: f1, .. } => { let _: &(std::option::Option<[mixgraph_volume::glam::DVec3; 2]>) = f0; let _: &(std::vec::Vec<mixgraph_scene::ClipPlane>) = f1; } } }
    fn _traits() where mixgraph_scene::Clip: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_ClipPlane {
    use mixgraph_scene::ClipPlane as _;
    fn _shape(it: &mixgraph_scene::ClipPlane) { match it { mixgraph_scene::ClipPlane { point: f0, normal: f1 } => { let _: &(mixgraph_volume::glam::DVec3) = f0; let _: &(mixgraph_volume::glam::DVec3) = f1; } } }
    fn _traits() where mixgraph_scene::ClipPlane: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Color {
    use mixgraph_scene::Color as _;
    fn _shape(it: &mixgraph_scene::Color) { match it { mixgraph_scene::Color { srgb: f0, alpha: f1 } => { let _: &([u8; 3]) = f0; let _: &(f32) = f1; } } }
    fn opaque(a0: [u8; 3]) { let _: mixgraph_scene::Color = <mixgraph_scene::Color>::opaque(a0); }
    fn with_alpha(a0: mixgraph_scene::Color, a1: f32) { let _: mixgraph_scene::Color = <mixgraph_scene::Color>::with_alpha(a0, a1); }
    fn _traits() where mixgraph_scene::Color: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_ColorMap {
    use mixgraph_scene::ColorMap as _;
    fn _shape(it: &mixgraph_scene::ColorMap) { match it { mixgraph_scene::ColorMap { .. } => {  } } }
    fn names() { fn is(_: impl std::iter::Iterator<Item = &'static str>) {} is(<mixgraph_scene::ColorMap>::names()); }
    fn through(a0: std::vec::Vec<[u8; 3]>) { let _: std::result::Result<mixgraph_scene::ColorMap, mixgraph_scene::SceneError> = <mixgraph_scene::ColorMap>::through(a0); }
    fn name(a0: & mixgraph_scene::ColorMap) { let _: std::option::Option<&'static str> = <mixgraph_scene::ColorMap>::name(a0); }
    fn srgb(a0: & mixgraph_scene::ColorMap, a1: f64) { let _: [u8; 3] = <mixgraph_scene::ColorMap>::srgb(a0, a1); }
    fn _traits() where mixgraph_scene::ColorMap: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod scene_Coloring {
    use mixgraph_scene::Coloring as _;
    fn _shape(it: &mixgraph_scene::Coloring) { match it { mixgraph_scene::Coloring::Fixed { 0: f0 } => { let _: &([u8; 3]) = f0; } mixgraph_scene::Coloring::ById {  } => {  } mixgraph_scene::Coloring::ByDirection {  } => {  } mixgraph_scene::Coloring::Mapped { 0: f0 } => { let _: &(mixgraph_scene::Mapping) = f0; } _ => {  } } }
    fn _traits() where mixgraph_scene::Coloring: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Condition {
    use mixgraph_scene::Condition as _;
    fn _shape(it: &mixgraph_scene::Condition) { match it { mixgraph_scene::Condition::Within { 0: f0 } => { let _: &(std::ops::RangeInclusive<f64>) = f0; } mixgraph_scene::Condition::Matches { 0: f0 } => { let _: &(std::vec::Vec<std::string::String>) = f0; } _ => {  } } }
    fn _traits() where mixgraph_scene::Condition: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Filter {
    use mixgraph_scene::Filter as _;
    fn _shape(it: &mixgraph_scene::Filter) { match it { mixgraph_scene::Filter::Nearest {  } => {  } mixgraph_scene::Filter::Linear {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_scene::Filter: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Lens {
    use mixgraph_scene::Lens as _;
    fn _shape(it: &mixgraph_scene::Lens) { match it { mixgraph_scene::Lens::Auto {  } => {  } mixgraph_scene::Lens::Perspective { 0: f0 } => { let _: &(f64) = f0; } mixgraph_scene::Lens::Orthographic { 0: f0 } => { let _: &(std::option::Option<f64>) = f0; } _ => {  } } }
    fn _traits() where mixgraph_scene::Lens: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Light {
    use mixgraph_scene::Light as _;
    fn _shape(it: &mixgraph_scene::Light) { match it { mixgraph_scene::Light { direction: f0, ambient: f1, diffuse: f2, specular: f3, shininess: f4, .. } => { let _: &(mixgraph_volume::glam::Vec3) = f0; let _: &(f32) = f1; let _: &(f32) = f2; let _: &(f32) = f3; let _: &(f32) = f4; } } }
    fn _traits() where mixgraph_scene::Light: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Lod {
    use mixgraph_scene::Lod as _;
    fn _shape(it: &mixgraph_scene::Lod) { match it { mixgraph_scene::Lod::Auto { bias: f0 } => { let _: &(f32) = f0; } mixgraph_scene::Lod::Fixed { 0: f0 } => { let _: &(u32) = f0; } } }
    fn _traits() where mixgraph_scene::Lod: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Mapping {
    use mixgraph_scene::Mapping as _;
    fn _shape(it: &mixgraph_scene::Mapping) { match it { mixgraph_scene::Mapping { by: f0, map: f1, range: f2, log: f3, .. } => { let _: &(std::string::String) = f0; let _: &(mixgraph_scene::ColorMap) = f1; let _: &(std::option::Option<[f64; 2]>) = f2; let _: &(bool) = f3; } } }
    fn new(a0: impl std::convert::Into<std::string::String>) { let _: mixgraph_scene::Mapping = <mixgraph_scene::Mapping>::new(a0); }
    fn _traits() where mixgraph_scene::Mapping: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Opacity {
    use mixgraph_scene::Opacity as _;
    fn _shape(it: &mixgraph_scene::Opacity) { match it { mixgraph_scene::Opacity::Fixed { 0: f0 } => { let _: &(f32) = f0; } mixgraph_scene::Opacity::Ramp { by: f0, points: f1 } => { let _: &(std::string::String) = f0; let _: &(std::vec::Vec<(f64,f32,)>) = f1; } _ => {  } } }
    fn _traits() where mixgraph_scene::Opacity: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Prepared {
    use mixgraph_scene::Prepared as _;
    fn _shape(it: &mixgraph_scene::Prepared) { match it { mixgraph_scene::Prepared { view: f0, colors: f1, warnings: f2, .. } => { let _: &(mixgraph_scene::View) = f0; let _: &(std::vec::Vec<mixgraph_scene::Color>) = f1; let _: &(std::vec::Vec<std::string::String>) = f2; } } }
    fn _traits() where mixgraph_scene::Prepared: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Projection {
    use mixgraph_scene::Projection as _;
    fn _shape(it: &mixgraph_scene::Projection) { match it { mixgraph_scene::Projection::Perspective { fov_degrees: f0 } => { let _: &(f64) = f0; } mixgraph_scene::Projection::Orthographic { height: f0 } => { let _: &(f64) = f0; } } }
    fn _traits() where mixgraph_scene::Projection: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Rule {
    use mixgraph_scene::Rule as _;
    fn _shape(it: &mixgraph_scene::Rule) { match it { mixgraph_scene::Rule { title: f0, enabled: f1, ids: f2, names: f3, conditions: f4, invert: f5, color: f6, opacity: f7, .. } => { let _: &(std::string::String) = f0; let _: &(bool) = f1; let _: &(std::option::Option<std::vec::Vec<std::ops::RangeInclusive<mixgraph_volume::SegmentId>>>) = f2; let _: &(std::vec::Vec<std::string::String>) = f3; let _: &(std::vec::Vec<(std::string::String,mixgraph_scene::Condition,)>) = f4; let _: &(bool) = f5; let _: &(std::option::Option<mixgraph_scene::Coloring>) = f6; let _: &(std::option::Option<mixgraph_scene::Opacity>) = f7; } } }
    fn _traits() where mixgraph_scene::Rule: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_ScaleBar {
    use mixgraph_scene::ScaleBar as _;
    fn _shape(it: &mixgraph_scene::ScaleBar) { match it { mixgraph_scene::ScaleBar { pixels: f0, label: f1, .. } => { let _: &(f64) = f0; let _: &(std::string::String) = f1; } } }
    fn _traits() where mixgraph_scene::ScaleBar: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Scene {
    use mixgraph_scene::Scene as _;
    fn _shape(it: &mixgraph_scene::Scene) { match it { mixgraph_scene::Scene { size: f0, camera: f1, shading: f2, filter: f3, lod: f4, samples: f5, background: f6, light: f7, clip: f8, slice: f9, scale_bar: f10, show_zero: f11, tables: f12, rules: f13, .. } => { let _: &([u32; 2]) = f0; let _: &(mixgraph_scene::CameraSettings) = f1; let _: &(mixgraph_scene::Shading) = f2; let _: &(mixgraph_scene::Filter) = f3; let _: &(mixgraph_scene::Lod) = f4; let _: &(u32) = f5; let _: &(mixgraph_scene::Color) = f6; let _: &(mixgraph_scene::Light) = f7; let _: &(mixgraph_scene::Clip) = f8; let _: &(std::option::Option<mixgraph_scene::Slice>) = f9; let _: &(bool) = f10; let _: &(bool) = f11; let _: &(std::vec::Vec<mixgraph_scene::TableSource>) = f12; let _: &(std::vec::Vec<mixgraph_scene::Rule>) = f13; } } }
    fn load(a0: impl std::convert::AsRef<std::path::Path>) { let _: std::result::Result<mixgraph_scene::Scene, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::load(a0); }
    fn save(a0: & mixgraph_scene::Scene, a1: impl std::convert::AsRef<std::path::Path>) { let _: std::result::Result<(), mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::save(a0, a1); }
    fn prepare(a0: & mixgraph_scene::Scene, a1: & mixgraph_graph::MixtureGraph) { let _: std::result::Result<mixgraph_scene::Prepared, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::prepare(a0, a1); }
    fn view(a0: & mixgraph_scene::Scene, a1: & mixgraph_graph::MixtureGraph) { let _: std::result::Result<mixgraph_scene::View, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::view(a0, a1); }
    fn orbit_camera(a0: & mixgraph_scene::Scene, a1: & mixgraph_graph::MixtureGraph) { let _: std::result::Result<mixgraph_scene::Camera, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::orbit_camera(a0, a1); }
    fn colors(a0: & mixgraph_scene::Scene, a1: & mixgraph_graph::MixtureGraph, a2: & mixgraph_scene::Catalog) { let _: std::result::Result<std::vec::Vec<mixgraph_scene::Color>, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::colors(a0, a1, a2); }
    fn validate(a0: & mixgraph_scene::Scene) { let _: std::result::Result<(), mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::validate(a0); }
    fn _traits() where mixgraph_scene::Scene: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_SceneError {
    use mixgraph_scene::SceneError as _;
    fn _shape(it: &mixgraph_scene::SceneError) { match it { mixgraph_scene::SceneError::File { path: f0, cause: f1 } => { let _: &(std::path::PathBuf) = f0; let _: &(std::string::String) = f1; } mixgraph_scene::SceneError::Invalid { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_scene::SceneError::Camera { 0: f0 } => { let _: &(mixgraph_scene::CameraError) = f0; } _ => {  } } }
    fn _traits() where mixgraph_scene::SceneError: std::clone::Clone + std::cmp::PartialEq + std::convert::From<mixgraph_scene::CameraError> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Shading {
    use mixgraph_scene::Shading as _;
    fn _shape(it: &mixgraph_scene::Shading) { match it { mixgraph_scene::Shading::None {  } => {  } mixgraph_scene::Shading::Local {  } => {  } mixgraph_scene::Shading::Normals {  } => {  } mixgraph_scene::Shading::Full {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_scene::Shading: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Slice {
    use mixgraph_scene::Slice as _;
    fn _shape(it: &mixgraph_scene::Slice) { match it { mixgraph_scene::Slice { axis: f0, index: f1 } => { let _: &(mixgraph_scene::Axis) = f0; let _: &(u64) = f1; } } }
    fn _traits() where mixgraph_scene::Slice: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_TableSource {
    use mixgraph_scene::TableSource as _;
    fn _shape(it: &mixgraph_scene::TableSource) { match it { mixgraph_scene::TableSource { path: f0, options: f1, id_offset: f2, .. } => { let _: &(std::path::PathBuf) = f0; let _: &(mixgraph_formats::table::TableOptions) = f1; let _: &(i64) = f2; } } }
    fn new(a0: impl std::convert::Into<std::path::PathBuf>) { let _: mixgraph_scene::TableSource = <mixgraph_scene::TableSource>::new(a0); }
    fn _traits() where mixgraph_scene::TableSource: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_View {
    use mixgraph_scene::View as _;
    fn _shape(it: &mixgraph_scene::View) { match it { mixgraph_scene::View { camera: f0, shading: f1, filter: f2, lod: f3, samples: f4, background: f5, light: f6, clip: f7, slice: f8, .. } => { let _: &(mixgraph_scene::Camera) = f0; let _: &(mixgraph_scene::Shading) = f1; let _: &(mixgraph_scene::Filter) = f2; let _: &(mixgraph_scene::Lod) = f3; let _: &(u32) = f4; let _: &(mixgraph_scene::Color) = f5; let _: &(mixgraph_scene::Light) = f6; let _: &(mixgraph_scene::Clip) = f7; let _: &(std::option::Option<mixgraph_scene::Slice>) = f8; } } }
    fn new(a0: mixgraph_scene::Camera) { let _: mixgraph_scene::View = <mixgraph_scene::View>::new(a0); }
    fn _traits() where mixgraph_scene::View: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_draw_scale_bar {
    use mixgraph_scene::draw_scale_bar as _;
    fn draw_scale_bar(a0: & mut [u8], a1: [u32; 2], a2: f64, a3: & str) { let _: std::option::Option<mixgraph_scene::ScaleBar> = mixgraph_scene::draw_scale_bar(a0, a1, a2, a3); }
}
mod volume_Cancelled {
    use mixgraph_volume::Cancelled as _;
    fn _shape(it: &mixgraph_volume::Cancelled) { match it { mixgraph_volume::Cancelled {  } => {  } } }
    fn _traits() where mixgraph_volume::Cancelled: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_Geometry {
    use mixgraph_volume::Geometry as _;
    fn _shape(it: &mixgraph_volume::Geometry) { match it { mixgraph_volume::Geometry { size: f0, spacing: f1, origin: f2, direction: f3, unit: f4, anatomical: f5 } => { let _: &([u64; 3]) = f0; let _: &(mixgraph_volume::glam::DVec3) = f1; let _: &(mixgraph_volume::glam::DVec3) = f2; let _: &(mixgraph_volume::glam::DMat3) = f3; let _: &(std::string::String) = f4; let _: &(bool) = f5; } } }
    fn new(a0: [u64; 3]) { let _: mixgraph_volume::Geometry = <mixgraph_volume::Geometry>::new(a0); }
    fn voxel_count(a0: & mixgraph_volume::Geometry) { let _: u64 = <mixgraph_volume::Geometry>::voxel_count(a0); }
    fn extent(a0: & mixgraph_volume::Geometry) { let _: mixgraph_volume::glam::DVec3 = <mixgraph_volume::Geometry>::extent(a0); }
    fn world_from_voxel(a0: & mixgraph_volume::Geometry) { let _: mixgraph_volume::glam::DAffine3 = <mixgraph_volume::Geometry>::world_from_voxel(a0); }
    fn voxel_volume(a0: & mixgraph_volume::Geometry) { let _: f64 = <mixgraph_volume::Geometry>::voxel_volume(a0); }
    fn _traits() where mixgraph_volume::Geometry: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_MemoryVolume {
    use mixgraph_volume::MemoryVolume as _;
    fn _shape<'a>(it: &mixgraph_volume::MemoryVolume<'a>) { match it { mixgraph_volume::MemoryVolume { .. } => {  } } }
    fn new<'a, T: bytemuck::Pod>(a0: mixgraph_volume::Geometry, a1: mixgraph_volume::SampleType, a2: &'a [T]) { let _: mixgraph_volume::MemoryVolume<'a> = <mixgraph_volume::MemoryVolume<'a>>::new(a0, a1, a2); }
}
mod volume_Progress {
    use mixgraph_volume::Progress as _;
    fn _shape(it: &mixgraph_volume::Progress) { match it { mixgraph_volume::Progress { .. } => {  } } }
    fn current(a0: & mixgraph_volume::Progress) { let _: (&'static str,f32,) = <mixgraph_volume::Progress>::current(a0); }
    fn cancel(a0: & mixgraph_volume::Progress) { let _: () = <mixgraph_volume::Progress>::cancel(a0); }
    fn _traits() where mixgraph_volume::Progress: std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_ReadError {
    use mixgraph_volume::ReadError as _;
    fn _shape(it: &mixgraph_volume::ReadError) { match it { mixgraph_volume::ReadError::Io { 0: f0 } => { let _: &(std::io::Error) = f0; } mixgraph_volume::ReadError::Invalid { 0: f0 } => { let _: &(std::string::String) = f0; } _ => {  } } }
    fn _traits() where mixgraph_volume::ReadError: std::convert::From<std::io::Error> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_SLAB_ALIGNMENT {
    use mixgraph_volume::SLAB_ALIGNMENT as _;
    fn SLAB_ALIGNMENT() { let _: u64 = mixgraph_volume::SLAB_ALIGNMENT; }
}
mod volume_SampleType {
    use mixgraph_volume::SampleType as _;
    fn _shape(it: &mixgraph_volume::SampleType) { match it { mixgraph_volume::SampleType::Bool {  } => {  } mixgraph_volume::SampleType::U8 {  } => {  } mixgraph_volume::SampleType::I8 {  } => {  } mixgraph_volume::SampleType::U16 {  } => {  } mixgraph_volume::SampleType::I16 {  } => {  } mixgraph_volume::SampleType::U32 {  } => {  } mixgraph_volume::SampleType::I32 {  } => {  } mixgraph_volume::SampleType::U64 {  } => {  } mixgraph_volume::SampleType::I64 {  } => {  } mixgraph_volume::SampleType::F32 {  } => {  } mixgraph_volume::SampleType::F64 {  } => {  } } }
    fn bytes(a0: mixgraph_volume::SampleType) { let _: usize = <mixgraph_volume::SampleType>::bytes(a0); }
    fn id_from_bits(a0: mixgraph_volume::SampleType, a1: u64) { let _: mixgraph_volume::SegmentId = <mixgraph_volume::SampleType>::id_from_bits(a0, a1); }
    fn bits_from_id(a0: mixgraph_volume::SampleType, a1: mixgraph_volume::SegmentId) { let _: u64 = <mixgraph_volume::SampleType>::bits_from_id(a0, a1); }
    fn _traits() where mixgraph_volume::SampleType: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_SegmentId {
    use mixgraph_volume::SegmentId as _;
    fn _shape(it: &mixgraph_volume::SegmentId) { match it { mixgraph_volume::SegmentId { 0: f0 } => { let _: &(i128) = f0; } } }
    fn _traits() where mixgraph_volume::SegmentId: std::clone::Clone + std::cmp::Eq + std::cmp::Ord + std::cmp::PartialEq + std::cmp::PartialOrd + std::default::Default + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod volume_SegmentLabel {
    use mixgraph_volume::SegmentLabel as _;
    fn _shape(it: &mixgraph_volume::SegmentLabel) { match it { mixgraph_volume::SegmentLabel { id: f0, name: f1, color: f2 } => { let _: &(mixgraph_volume::SegmentId) = f0; let _: &(std::string::String) = f1; let _: &(std::option::Option<[u8; 3]>) = f2; } } }
    fn _traits() where mixgraph_volume::SegmentLabel: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_Slab {
    use mixgraph_volume::Slab as _;
    fn _shape(it: &mixgraph_volume::Slab) { match it { mixgraph_volume::Slab { start: f0, size: f1, voxels: f2 } => { let _: &([u64; 3]) = f0; let _: &([usize; 3]) = f1; let _: &(mixgraph_volume::Voxels) = f2; } } }
    fn _traits() where mixgraph_volume::Slab: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_VolumeInfo {
    use mixgraph_volume::VolumeInfo as _;
    fn _shape(it: &mixgraph_volume::VolumeInfo) { match it { mixgraph_volume::VolumeInfo { geometry: f0, sample_type: f1, fractional: f2, labels: f3, .. } => { let _: &(mixgraph_volume::Geometry) = f0; let _: &(mixgraph_volume::SampleType) = f1; let _: &(bool) = f2; let _: &(std::vec::Vec<mixgraph_volume::SegmentLabel>) = f3; } } }
    fn new(a0: mixgraph_volume::Geometry, a1: mixgraph_volume::SampleType) { let _: mixgraph_volume::VolumeInfo = <mixgraph_volume::VolumeInfo>::new(a0, a1); }
    fn _traits() where mixgraph_volume::VolumeInfo: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_VolumeSource {
    use mixgraph_volume::VolumeSource as _;
    fn info(a0: & (dyn mixgraph_volume::VolumeSource)) { let _: & mixgraph_volume::VolumeInfo = mixgraph_volume::VolumeSource::info(a0); }
    fn read_slab(a0: & mut (dyn mixgraph_volume::VolumeSource), a1: & mut mixgraph_volume::Slab) { let _: std::result::Result<bool, mixgraph_volume::ReadError> = mixgraph_volume::VolumeSource::read_slab(a0, a1); }
    struct Own; impl mixgraph_volume::VolumeSource for Own { fn info(self: & Self) -> & mixgraph_volume::VolumeInfo { loop {} } fn read_slab(self: & mut Self, _: & mut mixgraph_volume::Slab) -> std::result::Result<bool, mixgraph_volume::ReadError> { loop {} } }
}
mod volume_Voxels {
    use mixgraph_volume::Voxels as _;
    fn _shape(it: &mixgraph_volume::Voxels) { match it { mixgraph_volume::Voxels::Bits8 { 0: f0 } => { let _: &(std::vec::Vec<u8>) = f0; } mixgraph_volume::Voxels::Bits16 { 0: f0 } => { let _: &(std::vec::Vec<u16>) = f0; } mixgraph_volume::Voxels::Bits32 { 0: f0 } => { let _: &(std::vec::Vec<u32>) = f0; } mixgraph_volume::Voxels::Bits64 { 0: f0 } => { let _: &(std::vec::Vec<u64>) = f0; } mixgraph_volume::Voxels::Fractions { starts: f0, parts: f1 } => { let _: &(std::vec::Vec<u32>) = f0; let _: &(std::vec::Vec<(u32,u32,)>) = f1; } } }
    fn resize(a0: & mut mixgraph_volume::Voxels, a1: mixgraph_volume::SampleType, a2: usize) { let _: & mut [u8] = <mixgraph_volume::Voxels>::resize(a0, a1, a2); }
    fn _traits() where mixgraph_volume::Voxels: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
