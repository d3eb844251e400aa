// Written by tools/promises/freeze, and never edited.
mod formats_Axes {
    use mixgraph_formats::Axes as _;
    fn _shape(it: &mixgraph_formats::Axes) { match it { mixgraph_formats::Axes { .. } => {  } } }
    fn _traits() where mixgraph_formats::Axes: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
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
    fn _traits() where mixgraph_formats::RawLayout: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod formats_ReadOptions {
    use mixgraph_formats::ReadOptions as _;
    fn _shape(it: &mixgraph_formats::ReadOptions) { match it { mixgraph_formats::ReadOptions { dataset: f0, channel: f1, time: f2, scale: f3, axes: f4, spacing: f5, unit: f6, raw: f7, roi: f8, fractional: f9, .. } => { let _: &(std::option::Option<std::string::String>) = f0; let _: &(std::option::Option<u64>) = f1; let _: &(std::option::Option<u64>) = f2; let _: &(std::option::Option<u64>) = f3; let _: &(std::option::Option<mixgraph_formats::Axes>) = f4; let _: &(std::option::Option<mixgraph_formats::Spacing>) = f5; let _: &(std::option::Option<mixgraph_formats::Unit>) = f6; let _: &(std::option::Option<mixgraph_formats::RawLayout>) = f7; let _: &(std::option::Option<mixgraph_formats::Roi>) = f8; let _: &(std::option::Option<f64>) = f9; } } }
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
mod formats_Unit {
    use mixgraph_formats::Unit as _;
    fn _shape(it: &mixgraph_formats::Unit) { match it { mixgraph_formats::Unit { .. } => {  } } }
    fn symbol(a0: & mixgraph_formats::Unit) { let _: & str = <mixgraph_formats::Unit>::symbol(a0); }
    fn _traits() where mixgraph_formats::Unit: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod formats_VoxelSize {
    use mixgraph_formats::VoxelSize as _;
    fn _shape(it: &mixgraph_formats::VoxelSize) { match it { mixgraph_formats::VoxelSize { spacing: f0, unit: f1, .. } => { let _: &(mixgraph_formats::Spacing) = f0; let _: &(std::option::Option<mixgraph_formats::Unit>) = f1; } } }
    fn spacing_in(a0: & mixgraph_formats::VoxelSize, a1: & mixgraph_formats::Unit) { let _: mixgraph_formats::Spacing = <mixgraph_formats::VoxelSize>::spacing_in(a0, a1); }
    fn _traits() where mixgraph_formats::VoxelSize: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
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
mod formats_table_read_merge {
    use mixgraph_formats::table::read_merge as _;
    fn read_merge(a0: & std::path::Path, a1: & mixgraph_formats::table::TableOptions) { let _: std::result::Result<(mixgraph_volume::Merge,std::vec::Vec<std::string::String>,), mixgraph_volume::ReadError> = mixgraph_formats::table::read_merge(a0, a1); }
}
mod formats_table_write_merge {
    use mixgraph_formats::table::write_merge as _;
    fn write_merge(a0: & mixgraph_volume::Merge, a1: & mut dyn std::io::Write) { let _: std::io::Result<()> = mixgraph_formats::table::write_merge(a0, a1); }
}
mod graph_BuildOptions {
    use mixgraph_graph::BuildOptions as _;
    fn _shape(it: &mixgraph_graph::BuildOptions) { match it { mixgraph_graph::BuildOptions { strategy: f0, weight_bits: f1, cutoff: f2, layout: f3, .. } => { let _: &(mixgraph_graph::Strategy) = f0; let _: &(u32) = f1; let _: &(u32) = f2; let _: &(mixgraph_graph::Layout) = f3; } } }
    fn paper() { let _: mixgraph_graph::BuildOptions = <mixgraph_graph::BuildOptions>::paper(); }
    fn _traits() where mixgraph_graph::BuildOptions: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_BuildPlan {
    use mixgraph_graph::BuildPlan as _;
    fn _shape(it: &mixgraph_graph::BuildPlan) { match it { mixgraph_graph::BuildPlan { .. } => {  } } }
    fn join(a0: & mixgraph_graph::BuildPlan, a1: & std::path::Path, a2: & mixgraph_volume::Progress) { let _: std::result::Result<(), mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::join(a0, a1, a2); }
    fn write(a0: & mixgraph_graph::BuildPlan, a1: & std::path::Path, a2: & mixgraph_volume::Progress) { let _: std::result::Result<(), mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::write(a0, a1, a2); }
    fn join_stages(a0: & mixgraph_graph::BuildPlan) { let _: std::vec::Vec<u64> = <mixgraph_graph::BuildPlan>::join_stages(a0); }
    fn join_task(a0: & mixgraph_graph::BuildPlan, a1: usize, a2: u64, a3: & mixgraph_volume::Progress) { let _: std::result::Result<(), mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::join_task(a0, a1, a2, a3); }
    fn new(a0: & mixgraph_volume::VolumeInfo, a1: & mixgraph_graph::PagedOptions, a2: impl std::convert::Into<std::path::PathBuf>) { let _: std::result::Result<mixgraph_graph::BuildPlan, mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::new(a0, a1, a2); }
    fn for_output(a0: & mixgraph_volume::VolumeInfo, a1: & mixgraph_graph::PagedOptions, a2: & std::path::Path) { let _: std::result::Result<mixgraph_graph::BuildPlan, mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::for_output(a0, a1, a2); }
    fn open(a0: impl std::convert::Into<std::path::PathBuf>) { let _: std::result::Result<mixgraph_graph::BuildPlan, mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::open(a0); }
    fn count_parts(a0: & mixgraph_volume::VolumeInfo, a1: & mixgraph_graph::PagedOptions) { let _: std::result::Result<u64, mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::count_parts(a0, a1); }
    fn folder_for(a0: & std::path::Path) { let _: std::path::PathBuf = <mixgraph_graph::BuildPlan>::folder_for(a0); }
    fn part_edge(a0: & mixgraph_graph::BuildPlan) { let _: u64 = <mixgraph_graph::BuildPlan>::part_edge(a0); }
    fn part_count(a0: & mixgraph_graph::BuildPlan) { let _: u64 = <mixgraph_graph::BuildPlan>::part_count(a0); }
    fn part_box(a0: & mixgraph_graph::BuildPlan, a1: u64) { let _: mixgraph_graph::VoxelBox = <mixgraph_graph::BuildPlan>::part_box(a0, a1); }
    fn unfinished_parts(a0: & mixgraph_graph::BuildPlan) { let _: std::vec::Vec<u64> = <mixgraph_graph::BuildPlan>::unfinished_parts(a0); }
    fn is_finished(a0: & mixgraph_graph::BuildPlan, a1: u64) { let _: bool = <mixgraph_graph::BuildPlan>::is_finished(a0, a1); }
    fn fingerprint(a0: & mixgraph_graph::BuildPlan) { let _: u32 = <mixgraph_graph::BuildPlan>::fingerprint(a0); }
    fn build_part(a0: & mixgraph_graph::BuildPlan, a1: u64, a2: & mut dyn mixgraph_volume::VolumeSource, a3: & mixgraph_volume::Progress) { let _: std::result::Result<(), mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::build_part(a0, a1, a2, a3); }
    fn build_rest(a0: & mixgraph_graph::BuildPlan, a1: & mut dyn mixgraph_volume::VolumeSource, a2: & mixgraph_volume::Progress) { let _: std::result::Result<(), mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::build_rest(a0, a1, a2); }
    fn finish(a0: mixgraph_graph::BuildPlan, a1: & mut dyn mixgraph_volume::VolumeSource, a2: & std::path::Path, a3: & mixgraph_volume::Progress) { let _: std::result::Result<mixgraph_graph::PagedGraph, mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::finish(a0, a1, a2, a3); }
    fn abandon(a0: mixgraph_graph::BuildPlan) { let _: bool = <mixgraph_graph::BuildPlan>::abandon(a0); }
    fn discard(a0: mixgraph_graph::BuildPlan) { let _: std::result::Result<(), mixgraph_graph::GraphError> = <mixgraph_graph::BuildPlan>::discard(a0); }
    fn _traits() where mixgraph_graph::BuildPlan: std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_Graph {
    use mixgraph_graph::Graph as _;
    fn _shape(it: &mixgraph_graph::Graph) { match it { mixgraph_graph::Graph::Whole { 0: f0 } => { let _: &(std::sync::Arc<mixgraph_graph::MixtureGraph>) = f0; } mixgraph_graph::Graph::Paged { 0: f0 } => { let _: &(std::sync::Arc<mixgraph_graph::PagedGraph>) = f0; } } }
    fn open(a0: impl std::convert::AsRef<std::path::Path>) { let _: std::result::Result<mixgraph_graph::Graph, mixgraph_graph::GraphError> = <mixgraph_graph::Graph>::open(a0); }
    fn _traits() where mixgraph_graph::Graph: std::clone::Clone + std::convert::From<mixgraph_graph::MixtureGraph> + std::convert::From<mixgraph_graph::PagedGraph> + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::ops::Deref {}
}
mod graph_GraphError {
    use mixgraph_graph::GraphError as _;
    fn _shape(it: &mixgraph_graph::GraphError) { match it { mixgraph_graph::GraphError::Read { 0: f0 } => { let _: &(mixgraph_volume::ReadError) = f0; } mixgraph_graph::GraphError::Io { 0: f0 } => { let _: &(std::io::Error) = f0; } mixgraph_graph::GraphError::Cancelled { 0: f0 } => { let _: &(mixgraph_volume::Cancelled) = f0; } mixgraph_graph::GraphError::Invalid { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_graph::GraphError::Limit { what: f0, limit: f1 } => { let _: &(&'static str) = f0; let _: &(u64) = f1; } mixgraph_graph::GraphError::OutOfMemory { bytes: f0 } => { let _: &(u64) = f0; } mixgraph_graph::GraphError::NotAGraph {  } => {  } mixgraph_graph::GraphError::Damaged { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_graph::GraphError::TooNew { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_graph::GraphError::Region { 0: f0 } => { let _: &(mixgraph_graph::RegionError) = f0; } _ => {  } } }
    fn _traits() where mixgraph_graph::GraphError: std::convert::From<mixgraph_graph::RegionError> + std::convert::From<mixgraph_volume::Cancelled> + std::convert::From<mixgraph_volume::ReadError> + std::convert::From<std::io::Error> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_Groups {
    use mixgraph_graph::Groups as _;
    fn _shape(it: &mixgraph_graph::Groups) { match it { mixgraph_graph::Groups { .. } => {  } } }
    fn new(a0: & [mixgraph_volume::SegmentId], a1: & mixgraph_volume::Merge, a2: & [mixgraph_graph::Regrouping]) { let _: mixgraph_graph::Groups = <mixgraph_graph::Groups>::new(a0, a1, a2); }
    fn is_trivial(a0: & mixgraph_graph::Groups) { let _: bool = <mixgraph_graph::Groups>::is_trivial(a0); }
    fn ids<'a>(a0: &'a mixgraph_graph::Groups, a1: &'a [mixgraph_volume::SegmentId]) { let _: &'a [mixgraph_volume::SegmentId] = <mixgraph_graph::Groups>::ids(a0, a1); }
    fn of(a0: & mixgraph_graph::Groups, a1: mixgraph_graph::NodeId) { let _: mixgraph_graph::NodeId = <mixgraph_graph::Groups>::of(a0, a1); }
    fn spread<T: std::marker::Copy + std::marker::Send + std::marker::Sync>(a0: & mixgraph_graph::Groups, a1: & [T]) { let _: std::vec::Vec<T> = <mixgraph_graph::Groups>::spread(a0, a1); }
    fn members(a0: & mixgraph_graph::Groups, a1: & [u32]) { let _: std::vec::Vec<u32> = <mixgraph_graph::Groups>::members(a0, a1); }
    fn to_merge(a0: & mixgraph_graph::Groups, a1: & [mixgraph_volume::SegmentId]) { let _: mixgraph_volume::Merge = <mixgraph_graph::Groups>::to_merge(a0, a1); }
    fn sum(a0: & mixgraph_graph::Groups, a1: mixgraph_graph::Histogram, a2: & mixgraph_volume::Geometry) { let _: mixgraph_graph::Histogram = <mixgraph_graph::Groups>::sum(a0, a1, a2); }
    fn _traits() where mixgraph_graph::Groups: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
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
mod graph_Merged {
    use mixgraph_graph::Merged as _;
    fn _shape<'a>(it: &mixgraph_graph::Merged<'a>) { match it { mixgraph_graph::Merged { .. } => {  } } }
    fn new<'a>(a0: &'a dyn mixgraph_graph::Segmentation, a1: impl std::convert::Into<std::sync::Arc<mixgraph_graph::Groups>>) { let _: mixgraph_graph::Merged<'a> = <mixgraph_graph::Merged<'a>>::new(a0, a1); }
    fn shared<'a>(a0: & mixgraph_graph::Graph, a1: impl std::convert::Into<std::sync::Arc<mixgraph_graph::Groups>>) { let _: mixgraph_graph::Merged<'a> = <mixgraph_graph::Merged<'a>>::shared(a0, a1); }
    fn graph<'a>(a0: & mixgraph_graph::Merged<'a>) { let _: & dyn mixgraph_graph::Segmentation = <mixgraph_graph::Merged<'a>>::graph(a0); }
    fn groups<'a>(a0: & mixgraph_graph::Merged<'a>) { let _: & std::sync::Arc<mixgraph_graph::Groups> = <mixgraph_graph::Merged<'a>>::groups(a0); }
}
mod graph_MixtureGraph {
    use mixgraph_graph::MixtureGraph as _;
    fn _shape(it: &mixgraph_graph::MixtureGraph) { match it { mixgraph_graph::MixtureGraph { .. } => {  } } }
    fn build(a0: & mut dyn mixgraph_volume::VolumeSource, a1: & mixgraph_graph::BuildOptions, a2: & mixgraph_volume::Progress) { let _: std::result::Result<mixgraph_graph::MixtureGraph, mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::build(a0, a1, a2); }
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
    fn open(a0: impl std::convert::AsRef<std::path::Path>) { let _: std::result::Result<mixgraph_graph::MixtureGraph, mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::open(a0); }
    fn from_bytes(a0: & [u8]) { let _: std::result::Result<mixgraph_graph::MixtureGraph, mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::from_bytes(a0); }
    fn palette<T: std::marker::Copy + std::marker::Send + std::marker::Sync>(a0: & mixgraph_graph::MixtureGraph, a1: & [T], a2: impl std::ops::Fn(T, T, f32) -> T + std::marker::Sync) { let _: std::vec::Vec<T> = <mixgraph_graph::MixtureGraph>::palette(a0, a1, a2); }
    fn query(a0: & mixgraph_graph::MixtureGraph, a1: impl std::convert::Into<mixgraph_graph::Region>) { let _: std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::RegionError> = <mixgraph_graph::MixtureGraph>::query(a0, a1); }
    fn query_many(a0: & mixgraph_graph::MixtureGraph, a1: & [mixgraph_graph::Region]) { let _: std::vec::Vec<std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::RegionError>> = <mixgraph_graph::MixtureGraph>::query_many(a0, a1); }
    fn estimate(a0: & mixgraph_graph::MixtureGraph, a1: impl std::convert::Into<mixgraph_graph::Region>) { let _: std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::RegionError> = <mixgraph_graph::MixtureGraph>::estimate(a0, a1); }
    fn estimate_many(a0: & mixgraph_graph::MixtureGraph, a1: & [mixgraph_graph::Region]) { let _: std::vec::Vec<std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::RegionError>> = <mixgraph_graph::MixtureGraph>::estimate_many(a0, a1); }
    fn statistics(a0: & mixgraph_graph::MixtureGraph) { let _: std::result::Result<mixgraph_graph::Statistics, mixgraph_graph::GraphError> = <mixgraph_graph::MixtureGraph>::statistics(a0); }
    fn voxels(a0: & mixgraph_graph::MixtureGraph) { fn is(_: impl mixgraph_volume::VolumeSource) {} is(<mixgraph_graph::MixtureGraph>::voxels(a0)); }
    fn _traits() where mixgraph_graph::MixtureGraph: mixgraph_graph::Segmentation + std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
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
mod graph_PagedGraph {
    use mixgraph_graph::PagedGraph as _;
    fn _shape(it: &mixgraph_graph::PagedGraph) { match it { mixgraph_graph::PagedGraph { .. } => {  } } }
    fn build(a0: & mut dyn mixgraph_volume::VolumeSource, a1: impl std::convert::AsRef<std::path::Path>, a2: & mixgraph_graph::PagedOptions, a3: & mixgraph_volume::Progress) { let _: std::result::Result<mixgraph_graph::PagedGraph, mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::build(a0, a1, a2, a3); }
    fn measures(a0: & mixgraph_graph::PagedGraph, a1: & mixgraph_volume::Progress) { let _: std::result::Result<& [mixgraph_graph::SegmentMeasures], mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::measures(a0, a1); }
    fn for_each_measures<E: std::convert::From<mixgraph_graph::GraphError>>(a0: & mixgraph_graph::PagedGraph, a1: & mixgraph_volume::Progress, a2: impl std::ops::FnMut(& [mixgraph_graph::SegmentMeasures]) -> std::result::Result<(), E>) { let _: std::result::Result<(), E> = <mixgraph_graph::PagedGraph>::for_each_measures(a0, a1, a2); }
    fn measure(a0: & mixgraph_graph::PagedGraph, a1: mixgraph_graph::Measure, a2: & mixgraph_volume::Progress) { let _: std::result::Result<std::vec::Vec<f64>, mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::measure(a0, a1, a2); }
    fn has_measures(a0: & mixgraph_graph::PagedGraph) { let _: bool = <mixgraph_graph::PagedGraph>::has_measures(a0); }
    fn query(a0: & mixgraph_graph::PagedGraph, a1: impl std::convert::Into<mixgraph_graph::Region>, a2: & mixgraph_volume::Progress) { let _: std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::query(a0, a1, a2); }
    fn background(a0: & mixgraph_graph::PagedGraph) { let _: std::result::Result<f64, mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::background(a0); }
    fn level_sizes(a0: & mixgraph_graph::PagedGraph) { let _: std::vec::Vec<[u32; 3]> = <mixgraph_graph::PagedGraph>::level_sizes(a0); }
    fn verify(a0: & mixgraph_graph::PagedGraph, a1: & mixgraph_volume::Progress) { let _: std::result::Result<mixgraph_graph::Statistics, mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::verify(a0, a1); }
    fn voxels(a0: & mixgraph_graph::PagedGraph) { fn is(_: impl mixgraph_volume::VolumeSource) {} is(<mixgraph_graph::PagedGraph>::voxels(a0)); }
    fn voxels_in(a0: & mixgraph_graph::PagedGraph, a1: mixgraph_graph::VoxelBox) { fn is(_: std::result::Result<impl mixgraph_volume::VolumeSource, mixgraph_graph::GraphError>) {} is(<mixgraph_graph::PagedGraph>::voxels_in(a0, a1)); }
    fn whole_bytes(a0: & mixgraph_graph::PagedGraph) { let _: u64 = <mixgraph_graph::PagedGraph>::whole_bytes(a0); }
    fn to_whole(a0: & mixgraph_graph::PagedGraph, a1: & mixgraph_volume::Progress) { let _: std::result::Result<mixgraph_graph::MixtureGraph, mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::to_whole(a0, a1); }
    fn open(a0: impl std::convert::AsRef<std::path::Path>) { let _: std::result::Result<mixgraph_graph::PagedGraph, mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::open(a0); }
    fn from_bytes(a0: std::vec::Vec<u8>) { let _: std::result::Result<mixgraph_graph::PagedGraph, mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::from_bytes(a0); }
    fn info(a0: & mixgraph_graph::PagedGraph) { let _: & mixgraph_volume::VolumeInfo = <mixgraph_graph::PagedGraph>::info(a0); }
    fn geometry(a0: & mixgraph_graph::PagedGraph) { let _: & mixgraph_volume::Geometry = <mixgraph_graph::PagedGraph>::geometry(a0); }
    fn segments(a0: & mixgraph_graph::PagedGraph) { let _: & [mixgraph_volume::SegmentId] = <mixgraph_graph::PagedGraph>::segments(a0); }
    fn page_count(a0: & mixgraph_graph::PagedGraph) { let _: u64 = <mixgraph_graph::PagedGraph>::page_count(a0); }
    fn file_bytes(a0: & mixgraph_graph::PagedGraph) { let _: u64 = <mixgraph_graph::PagedGraph>::file_bytes(a0); }
    fn bytes_read(a0: & mixgraph_graph::PagedGraph) { let _: u64 = <mixgraph_graph::PagedGraph>::bytes_read(a0); }
    fn set_cache_bytes(a0: & mixgraph_graph::PagedGraph, a1: u64) { let _: () = <mixgraph_graph::PagedGraph>::set_cache_bytes(a0, a1); }
    fn cached_bytes(a0: & mixgraph_graph::PagedGraph) { let _: u64 = <mixgraph_graph::PagedGraph>::cached_bytes(a0); }
    fn source_at(a0: & mixgraph_graph::PagedGraph, a1: [u32; 3]) { let _: std::result::Result<mixgraph_graph::NodeId, mixgraph_graph::GraphError> = <mixgraph_graph::PagedGraph>::source_at(a0, a1); }
    fn _traits() where mixgraph_graph::PagedGraph: mixgraph_graph::Segmentation + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod graph_PagedOptions {
    use mixgraph_graph::PagedOptions as _;
    fn _shape(it: &mixgraph_graph::PagedOptions) { match it { mixgraph_graph::PagedOptions { page_edge: f0, measures: f1, input_stamp: f2, .. } => { let _: &(u32) = f0; let _: &(std::option::Option<bool>) = f1; let _: &(std::option::Option<std::string::String>) = f2; } } }
    fn _traits() where mixgraph_graph::PagedOptions: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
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
mod graph_Regrouping {
    use mixgraph_graph::Regrouping as _;
    fn _shape(it: &mixgraph_graph::Regrouping) { match it { mixgraph_graph::Regrouping::Join { 0: f0 } => { let _: &(std::vec::Vec<mixgraph_volume::SegmentId>) = f0; } mixgraph_graph::Regrouping::Split { 0: f0 } => { let _: &(std::vec::Vec<mixgraph_volume::SegmentId>) = f0; } _ => {  } } }
    fn ids(a0: & mixgraph_graph::Regrouping) { let _: & [mixgraph_volume::SegmentId] = <mixgraph_graph::Regrouping>::ids(a0); }
    fn _traits() where mixgraph_graph::Regrouping: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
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
mod graph_Segmentation {
    use mixgraph_graph::Segmentation as _;
    fn info(a0: & (dyn mixgraph_graph::Segmentation)) { let _: & mixgraph_volume::VolumeInfo = mixgraph_graph::Segmentation::info(a0); }
    fn segments(a0: & (dyn mixgraph_graph::Segmentation)) { let _: & [mixgraph_volume::SegmentId] = mixgraph_graph::Segmentation::segments(a0); }
    fn measures(a0: & (dyn mixgraph_graph::Segmentation), a1: & mixgraph_volume::Progress) { let _: std::result::Result<& [mixgraph_graph::SegmentMeasures], mixgraph_graph::GraphError> = mixgraph_graph::Segmentation::measures(a0, a1); }
    fn measure(a0: & (dyn mixgraph_graph::Segmentation), a1: mixgraph_graph::Measure, a2: & mixgraph_volume::Progress) { let _: std::result::Result<std::vec::Vec<f64>, mixgraph_graph::GraphError> = mixgraph_graph::Segmentation::measure(a0, a1, a2); }
    fn query(a0: & (dyn mixgraph_graph::Segmentation), a1: mixgraph_graph::Region, a2: & mixgraph_volume::Progress) { let _: std::result::Result<mixgraph_graph::Histogram, mixgraph_graph::GraphError> = mixgraph_graph::Segmentation::query(a0, a1, a2); }
    fn voxels(a0: & (dyn mixgraph_graph::Segmentation)) { let _: std::boxed::Box<dyn mixgraph_volume::VolumeSource + '_> = mixgraph_graph::Segmentation::voxels(a0); }
    fn geometry(a0: & (dyn mixgraph_graph::Segmentation)) { let _: & mixgraph_volume::Geometry = mixgraph_graph::Segmentation::geometry(a0); }
    fn source_of(a0: & (dyn mixgraph_graph::Segmentation), a1: mixgraph_volume::SegmentId) { let _: std::option::Option<mixgraph_graph::NodeId> = mixgraph_graph::Segmentation::source_of(a0, a1); }
    fn level_count(a0: & (dyn mixgraph_graph::Segmentation)) { let _: u32 = mixgraph_graph::Segmentation::level_count(a0); }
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
    fn _shape(it: &mixgraph_graph::Statistics) { match it { mixgraph_graph::Statistics { cells: f0, levels: f1, segments: f2, background: f3, parts_per_cell: f4, histogram_bytes: f5, mixtures: f6, pairs: f7, nodes: f8, total_nodes: f9, depth: f10, weight_bins: f11, resident_bytes: f12, bits_per_voxel: f13, max_error: f14, max_bin_rmse: f15, .. } => { let _: &(u64) = f0; let _: &(u32) = f1; let _: &(u32) = f2; let _: &(f64) = f3; let _: &(f64) = f4; let _: &(u64) = f5; let _: &(u64) = f6; let _: &(u64) = f7; let _: &(u32) = f8; let _: &(u64) = f9; let _: &(u32) = f10; let _: &(u32) = f11; let _: &(u64) = f12; let _: &(f64) = f13; let _: &(f64) = f14; let _: &(f64) = f15; } } }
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
mod image_Image {
    use mixgraph_image::Image as _;
    fn _shape(it: &mixgraph_image::Image) { match it { mixgraph_image::Image { .. } => {  } } }
    fn open(a0: & mixgraph_image::ImageSource, a1: & mixgraph_volume::Geometry, a2: & mixgraph_image::LabelFile) { let _: std::result::Result<mixgraph_image::Image, mixgraph_image::ImageError> = <mixgraph_image::Image>::open(a0, a1, a2); }
    fn warnings(a0: & mixgraph_image::Image) { let _: & [std::string::String] = <mixgraph_image::Image>::warnings(a0); }
    fn path(a0: & mixgraph_image::Image) { let _: & std::path::Path = <mixgraph_image::Image>::path(a0); }
    fn sizes(a0: & mixgraph_image::Image) { let _: std::vec::Vec<[u64; 3]> = <mixgraph_image::Image>::sizes(a0); }
    fn channels(a0: & mixgraph_image::Image) { let _: usize = <mixgraph_image::Image>::channels(a0); }
    fn channel_names(a0: & mixgraph_image::Image) { let _: & [std::string::String] = <mixgraph_image::Image>::channel_names(a0); }
    fn set_budget(a0: & mixgraph_image::Image, a1: u64) { let _: () = <mixgraph_image::Image>::set_budget(a0, a1); }
    fn usage(a0: & mixgraph_image::Image) { let _: [u64; 2] = <mixgraph_image::Image>::usage(a0); }
    fn value_at(a0: & mixgraph_image::Image, a1: mixgraph_volume::glam::DVec3) { let _: std::result::Result<std::option::Option<mixgraph_image::Value>, mixgraph_image::ImageError> = <mixgraph_image::Image>::value_at(a0, a1); }
    fn has_intensities(a0: & mixgraph_image::Image) { let _: bool = <mixgraph_image::Image>::has_intensities(a0); }
    fn intensities(a0: & mixgraph_image::Image, a1: & dyn mixgraph_graph::Segmentation, a2: & mixgraph_volume::Progress) { let _: std::result::Result<std::vec::Vec<mixgraph_image::Intensity>, mixgraph_image::ImageError> = <mixgraph_image::Image>::intensities(a0, a1, a2); }
    fn known_window(a0: & mixgraph_image::Image) { let _: std::option::Option<[f64; 2]> = <mixgraph_image::Image>::known_window(a0); }
    fn automatic_window(a0: & mixgraph_image::Image, a1: & mixgraph_volume::Progress) { let _: std::result::Result<[f64; 2], mixgraph_image::ImageError> = <mixgraph_image::Image>::automatic_window(a0, a1); }
    fn _traits() where mixgraph_image::Image: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod image_ImageError {
    use mixgraph_image::ImageError as _;
    fn _shape(it: &mixgraph_image::ImageError) { match it { mixgraph_image::ImageError::File { path: f0, cause: f1 } => { let _: &(std::path::PathBuf) = f0; let _: &(std::string::String) = f1; } mixgraph_image::ImageError::Labels { 0: f0 } => { let _: &(mixgraph_graph::GraphError) = f0; } mixgraph_image::ImageError::Cancelled { 0: f0 } => { let _: &(mixgraph_volume::Cancelled) = f0; } _ => {  } } }
    fn _traits() where mixgraph_image::ImageError: std::convert::From<mixgraph_graph::GraphError> + std::convert::From<mixgraph_volume::Cancelled> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod image_ImageSource {
    use mixgraph_image::ImageSource as _;
    fn _shape(it: &mixgraph_image::ImageSource) { match it { mixgraph_image::ImageSource { path: f0, options: f1, fits_labels: f2, is_from_scene: f3, .. } => { let _: &(std::option::Option<std::path::PathBuf>) = f0; let _: &(mixgraph_formats::ReadOptions) = f1; let _: &(bool) = f2; let _: &(bool) = f3; } } }
    fn new(a0: impl std::convert::Into<std::path::PathBuf>) { let _: mixgraph_image::ImageSource = <mixgraph_image::ImageSource>::new(a0); }
    fn _traits() where mixgraph_image::ImageSource: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod image_Intensity {
    use mixgraph_image::Intensity as _;
    fn _shape(it: &mixgraph_image::Intensity) { match it { mixgraph_image::Intensity { .. } => {  } } }
    fn mean(a0: & mixgraph_image::Intensity) { let _: f64 = <mixgraph_image::Intensity>::mean(a0); }
    fn min(a0: & mixgraph_image::Intensity) { let _: f64 = <mixgraph_image::Intensity>::min(a0); }
    fn max(a0: & mixgraph_image::Intensity) { let _: f64 = <mixgraph_image::Intensity>::max(a0); }
    fn std(a0: & mixgraph_image::Intensity) { let _: f64 = <mixgraph_image::Intensity>::std(a0); }
    fn add(a0: & mut mixgraph_image::Intensity, a1: & mixgraph_image::Intensity) { let _: () = <mixgraph_image::Intensity>::add(a0, a1); }
    fn _traits() where mixgraph_image::Intensity: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod image_LabelFile {
    use mixgraph_image::LabelFile as _;
    fn _shape(it: &mixgraph_image::LabelFile) { match it { mixgraph_image::LabelFile { path: f0, options: f1, has_image: f2, whole_size: f3, .. } => { let _: &(std::path::PathBuf) = f0; let _: &(mixgraph_formats::ReadOptions) = f1; let _: &(bool) = f2; let _: &(std::option::Option<[u64; 3]>) = f3; } } }
    fn _traits() where mixgraph_image::LabelFile: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod image_Value {
    use mixgraph_image::Value as _;
    fn _shape(it: &mixgraph_image::Value) { match it { mixgraph_image::Value::Grey { 0: f0 } => { let _: &(f64) = f0; } mixgraph_image::Value::Rgb { 0: f0 } => { let _: &([f64; 3]) = f0; } } }
    fn _traits() where mixgraph_image::Value: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Adapter {
    use mixgraph_render::Adapter as _;
    fn _shape(it: &mixgraph_render::Adapter) { match it { mixgraph_render::Adapter { index: f0, name: f1, kind: f2, driver: f3, api_version: f4, memory_bytes: f5, problems: f6, .. } => { let _: &(usize) = f0; let _: &(std::string::String) = f1; let _: &(&'static str) = f2; let _: &(std::string::String) = f3; let _: &(std::string::String) = f4; let _: &(u64) = f5; let _: &(std::vec::Vec<std::string::String>) = f6; } } }
    fn is_cpu(a0: & mixgraph_render::Adapter) { let _: bool = <mixgraph_render::Adapter>::is_cpu(a0); }
    fn _traits() where mixgraph_render::Adapter: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Budgets {
    use mixgraph_render::Budgets as _;
    fn _shape(it: &mixgraph_render::Budgets) { match it { mixgraph_render::Budgets { device: f0, host: f1, .. } => { let _: &(std::option::Option<u64>) = f0; let _: &(std::option::Option<u64>) = f1; } } }
    fn device_bytes(a0: & mixgraph_render::Budgets, a1: & mixgraph_render::Adapter) { let _: u64 = <mixgraph_render::Budgets>::device_bytes(a0, a1); }
    fn host_bytes(a0: & mixgraph_render::Budgets) { let _: u64 = <mixgraph_render::Budgets>::host_bytes(a0); }
    fn hold_whole(a0: & mixgraph_render::Budgets, a1: & mixgraph_render::Adapter, a2: & mixgraph_graph::PagedGraph) { let _: bool = <mixgraph_render::Budgets>::hold_whole(a0, a1, a2); }
    fn best_form(a0: & mixgraph_render::Budgets, a1: & mixgraph_render::Adapter, a2: mixgraph_graph::Graph, a3: & mixgraph_volume::Progress) { let _: mixgraph_render::Result<mixgraph_graph::Graph> = <mixgraph_render::Budgets>::best_form(a0, a1, a2, a3); }
    fn _traits() where mixgraph_render::Budgets: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Device {
    use mixgraph_render::Device as _;
    fn _shape(it: &mixgraph_render::Device) { match it { mixgraph_render::Device { .. } => {  } } }
    fn new(a0: & mixgraph_render::DeviceOptions) { let _: std::result::Result<mixgraph_render::Device, mixgraph_render::VulkanError> = <mixgraph_render::Device>::new(a0); }
    fn adapter(a0: & mixgraph_render::Device) { let _: & mixgraph_render::Adapter = <mixgraph_render::Device>::adapter(a0); }
    fn fetch(a0: & mixgraph_render::Device) { let _: mixgraph_render::Fetch = <mixgraph_render::Device>::fetch(a0); }
    fn failures(a0: & mixgraph_render::Device) { let _: & [std::string::String] = <mixgraph_render::Device>::failures(a0); }
    fn _traits() where mixgraph_render::Device: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_DeviceOptions {
    use mixgraph_render::DeviceOptions as _;
    fn _shape(it: &mixgraph_render::DeviceOptions) { match it { mixgraph_render::DeviceOptions { choice: f0, validation: f1, fetch: f2, .. } => { let _: &(std::option::Option<std::string::String>) = f0; let _: &(bool) = f1; let _: &(mixgraph_render::Fetch) = f2; } } }
    fn _traits() where mixgraph_render::DeviceOptions: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Fetch {
    use mixgraph_render::Fetch as _;
    fn _shape(it: &mixgraph_render::Fetch) { match it { mixgraph_render::Fetch::Auto {  } => {  } mixgraph_render::Fetch::Bits64 {  } => {  } mixgraph_render::Fetch::Bits32 {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_render::Fetch: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::fmt::Display + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin + std::str::FromStr {}
}
mod render_FrameStats {
    use mixgraph_render::FrameStats as _;
    fn _shape(it: &mixgraph_render::FrameStats) { match it { mixgraph_render::FrameStats { frame_ms: f0, passes: f1, preparation: f2, rays: f3, fetches: f4, load_ms: f5, tiles: f6, coarser_by: f7, .. } => { let _: &(f64) = f0; let _: &(std::vec::Vec<mixgraph_render::PassTime>) = f1; let _: &(std::vec::Vec<mixgraph_render::PassTime>) = f2; let _: &(u64) = f3; let _: &(u64) = f4; let _: &(f64) = f5; let _: &(u32) = f6; let _: &(u32) = f7; } } }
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
mod render_Paging {
    use mixgraph_render::Paging as _;
    fn _shape(it: &mixgraph_render::Paging) { match it { mixgraph_render::Paging { resident: f0, wanted: f1, finest_wanted: f2, fullness: f3, loads: f4, evictions: f5, .. } => { let _: &(usize) = f0; let _: &(usize) = f1; let _: &(std::option::Option<u32>) = f2; let _: &(f64) = f3; let _: &(u64) = f4; let _: &(u64) = f5; } } }
    fn _traits() where mixgraph_render::Paging: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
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
    fn _shape(it: &mixgraph_render::RenderError) { match it { mixgraph_render::RenderError::Vulkan { 0: f0 } => { let _: &(mixgraph_render::VulkanError) = f0; } mixgraph_render::RenderError::TooLarge { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::RenderError::Invalid { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::RenderError::Page { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::RenderError::Image { 0: f0 } => { let _: &(std::string::String) = f0; } mixgraph_render::RenderError::Cancelled { 0: f0 } => { let _: &(mixgraph_volume::Cancelled) = f0; } _ => {  } } }
    fn _traits() where mixgraph_render::RenderError: std::convert::From<mixgraph_graph::GraphError> + std::convert::From<mixgraph_image::ImageError> + std::convert::From<mixgraph_render::VulkanError> + std::convert::From<mixgraph_volume::Cancelled> + std::error::Error + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_Renderer {
    use mixgraph_render::Renderer as _;
    fn _shape(it: &mixgraph_render::Renderer) { match it { mixgraph_render::Renderer { tuning: f0, .. } => { let _: &(mixgraph_render::Tuning) = f0; } } }
    fn render(a0: & mut mixgraph_render::Renderer, a1: & mixgraph_scene::View, a2: [u32; 2], a3: & mixgraph_volume::Progress) { let _: mixgraph_render::Result<mixgraph_render::Picture> = <mixgraph_render::Renderer>::render(a0, a1, a2, a3); }
    fn new(a0: & mixgraph_render::Device, a1: & mixgraph_graph::MixtureGraph) { let _: mixgraph_render::Result<mixgraph_render::Renderer> = <mixgraph_render::Renderer>::new(a0, a1); }
    fn paged(a0: & mixgraph_render::Device, a1: & std::sync::Arc<mixgraph_graph::PagedGraph>, a2: mixgraph_render::Budgets) { let _: mixgraph_render::Result<mixgraph_render::Renderer> = <mixgraph_render::Renderer>::paged(a0, a1, a2); }
    fn for_graph(a0: & mixgraph_render::Device, a1: & mixgraph_graph::Graph, a2: mixgraph_render::Budgets) { let _: mixgraph_render::Result<mixgraph_render::Renderer> = <mixgraph_render::Renderer>::for_graph(a0, a1, a2); }
    fn paging(a0: & mixgraph_render::Renderer) { let _: std::option::Option<mixgraph_render::Paging> = <mixgraph_render::Renderer>::paging(a0); }
    fn set_groups(a0: & mut mixgraph_render::Renderer, a1: & mixgraph_graph::Groups) { let _: mixgraph_render::Result<()> = <mixgraph_render::Renderer>::set_groups(a0, a1); }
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
    fn _shape(it: &mixgraph_render::Tuning) { match it { mixgraph_render::Tuning { stepping: f0, skipping: f1, coarsening: f2, interleaving: f3, sparing: f4, showing: f5, counting: f6, .. } => { let _: &(mixgraph_render::Stepping) = f0; let _: &(bool) = f1; let _: &(bool) = f2; let _: &(bool) = f3; let _: &(bool) = f4; let _: &(mixgraph_render::Showing) = f5; let _: &(bool) = f6; } } }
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
mod render_interactive_DeviceImage {
    use mixgraph_render::interactive::DeviceImage as _;
    fn _shape(it: &mixgraph_render::interactive::DeviceImage) { match it { mixgraph_render::interactive::DeviceImage { .. } => {  } } }
    fn size(a0: & mixgraph_render::interactive::DeviceImage) { let _: [u32; 2] = <mixgraph_render::interactive::DeviceImage>::size(a0); }
    fn _traits() where mixgraph_render::interactive::DeviceImage: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_interactive_Order {
    use mixgraph_render::interactive::Order as _;
    fn _shape(it: &mixgraph_render::interactive::Order) { match it { mixgraph_render::interactive::Order { groups: f0, colors: f1, outlined: f2, tuning: f3, target_ms: f4, panes: f5, .. } => { let _: &(std::sync::Arc<mixgraph_graph::Groups>) = f0; let _: &(std::sync::Arc<std::vec::Vec<mixgraph_scene::Color>>) = f1; let _: &(std::sync::Arc<std::vec::Vec<u32>>) = f2; let _: &(mixgraph_render::Tuning) = f3; let _: &(f64) = f4; let _: &(std::vec::Vec<std::option::Option<mixgraph_render::interactive::Pane>>) = f5; } } }
    fn new(a0: & mixgraph_render::Device) { let _: mixgraph_render::interactive::Order = <mixgraph_render::interactive::Order>::new(a0); }
    fn _traits() where mixgraph_render::interactive::Order: std::clone::Clone + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_interactive_Painter {
    use mixgraph_render::interactive::Painter as _;
    fn _shape(it: &mixgraph_render::interactive::Painter) { match it { mixgraph_render::interactive::Painter { .. } => {  } } }
    fn new(a0: & mixgraph_render::Renderer) { let _: mixgraph_render::Result<mixgraph_render::interactive::Painter> = <mixgraph_render::interactive::Painter>::new(a0); }
    fn update(a0: & mut mixgraph_render::interactive::Painter, a1: & mut mixgraph_render::Renderer, a2: & mixgraph_render::interactive::Order, a3: std::time::Instant) { let _: mixgraph_render::Result<()> = <mixgraph_render::interactive::Painter>::update(a0, a1, a2, a3); }
    fn refine(a0: & mut mixgraph_render::interactive::Painter, a1: & mut mixgraph_render::Renderer, a2: std::time::Instant) { let _: mixgraph_render::Result<()> = <mixgraph_render::interactive::Painter>::refine(a0, a1, a2); }
    fn wait(a0: & mut mixgraph_render::interactive::Painter, a1: & mut mixgraph_render::Renderer) { let _: mixgraph_render::Result<()> = <mixgraph_render::interactive::Painter>::wait(a0, a1); }
    fn picture(a0: & mixgraph_render::interactive::Painter, a1: usize) { let _: std::option::Option<mixgraph_render::interactive::PanePicture> = <mixgraph_render::interactive::Painter>::picture(a0, a1); }
    fn status(a0: & mixgraph_render::interactive::Painter) { let _: mixgraph_render::interactive::Status = <mixgraph_render::interactive::Painter>::status(a0); }
    fn pane_status(a0: & mixgraph_render::interactive::Painter, a1: usize) { let _: std::option::Option<mixgraph_render::interactive::PaneStatus> = <mixgraph_render::interactive::Painter>::pane_status(a0, a1); }
    fn recolor_passes(a0: & mixgraph_render::interactive::Painter) { let _: & [mixgraph_render::PassTime] = <mixgraph_render::interactive::Painter>::recolor_passes(a0); }
    fn take_problems(a0: & mut mixgraph_render::interactive::Painter) { let _: std::vec::Vec<std::string::String> = <mixgraph_render::interactive::Painter>::take_problems(a0); }
    fn close(a0: mixgraph_render::interactive::Painter, a1: std::time::Instant) { let _: () = <mixgraph_render::interactive::Painter>::close(a0, a1); }
    fn _traits() where mixgraph_render::interactive::Painter: std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_interactive_Pane {
    use mixgraph_render::interactive::Pane as _;
    fn _shape(it: &mixgraph_render::interactive::Pane) { match it { mixgraph_render::interactive::Pane { view: f0, size: f1, .. } => { let _: &(mixgraph_scene::View) = f0; let _: &([u32; 2]) = f1; } } }
    fn new(a0: mixgraph_scene::View, a1: [u32; 2]) { let _: mixgraph_render::interactive::Pane = <mixgraph_render::interactive::Pane>::new(a0, a1); }
    fn _traits() where mixgraph_render::interactive::Pane: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_interactive_PanePicture {
    use mixgraph_render::interactive::PanePicture as _;
    fn _shape(it: &mixgraph_render::interactive::PanePicture) { match it { mixgraph_render::interactive::PanePicture { .. } => {  } } }
    fn size(a0: & mixgraph_render::interactive::PanePicture) { let _: [u32; 2] = <mixgraph_render::interactive::PanePicture>::size(a0); }
    fn image(a0: & mixgraph_render::interactive::PanePicture) { let _: & mixgraph_render::interactive::DeviceImage = <mixgraph_render::interactive::PanePicture>::image(a0); }
    fn read(a0: & mixgraph_render::interactive::PanePicture) { let _: mixgraph_render::Result<mixgraph_render::Picture> = <mixgraph_render::interactive::PanePicture>::read(a0); }
    fn _traits() where mixgraph_render::interactive::PanePicture: std::clone::Clone + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_interactive_PaneStatus {
    use mixgraph_render::interactive::PaneStatus as _;
    fn _shape(it: &mixgraph_render::interactive::PaneStatus) { match it { mixgraph_render::interactive::PaneStatus { progress: f0, draft_scale: f1, draft_bias: f2, frames: f3, draft_passes: f4, final_passes: f5, final_ms: f6, .. } => { let _: &(f32) = f0; let _: &(f64) = f1; let _: &(f32) = f2; let _: &(std::collections::VecDeque<(f32,bool,)>) = f3; let _: &(std::vec::Vec<mixgraph_render::PassTime>) = f4; let _: &(std::vec::Vec<mixgraph_render::PassTime>) = f5; let _: &(f64) = f6; } } }
    fn _traits() where mixgraph_render::interactive::PaneStatus: std::clone::Clone + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_interactive_Status {
    use mixgraph_render::interactive::Status as _;
    fn _shape(it: &mixgraph_render::interactive::Status) { match it { mixgraph_render::interactive::Status { is_complete: f0, milestones: f1, steps: f2, recolors: f3, paging: f4, coarser_by: f5, image_progress: f6, .. } => { let _: &(bool) = f0; let _: &(u64) = f1; let _: &(u64) = f2; let _: &(u64) = f3; let _: &(std::option::Option<mixgraph_render::Paging>) = f4; let _: &(u32) = f5; let _: &(std::option::Option<f32>) = f6; } } }
    fn _traits() where mixgraph_render::interactive::Status: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod render_pick {
    use mixgraph_render::pick as _;
    fn pick(a0: & mixgraph_graph::MixtureGraph, a1: & [mixgraph_scene::Color], a2: & mixgraph_scene::View, a3: [u32; 2], a4: mixgraph_volume::glam::DVec2) { let _: mixgraph_render::Result<std::option::Option<mixgraph_render::Hit>> = mixgraph_render::pick(a0, a1, a2, a3, a4); }
}
mod render_pick_group {
    use mixgraph_render::pick_group as _;
    fn pick_group(a0: & mixgraph_graph::Graph, a1: & mixgraph_graph::Groups, a2: & [mixgraph_scene::Color], a3: & mixgraph_scene::View, a4: [u32; 2], a5: mixgraph_volume::glam::DVec2) { let _: mixgraph_render::Result<std::option::Option<mixgraph_render::Hit>> = mixgraph_render::pick_group(a0, a1, a2, a3, a4, a5); }
}
mod render_pick_image {
    use mixgraph_render::pick_image as _;
    fn pick_image(a0: & mixgraph_volume::Geometry, a1: & mixgraph_scene::View, a2: [u32; 2], a3: mixgraph_volume::glam::DVec2) { let _: mixgraph_render::Result<std::option::Option<mixgraph_volume::glam::DVec3>> = mixgraph_render::pick_image(a0, a1, a2, a3); }
}
mod render_pick_in {
    use mixgraph_render::pick_in as _;
    fn pick_in(a0: & mixgraph_graph::Graph, a1: & [mixgraph_scene::Color], a2: & mixgraph_scene::View, a3: [u32; 2], a4: mixgraph_volume::glam::DVec2) { let _: mixgraph_render::Result<std::option::Option<mixgraph_render::Hit>> = mixgraph_render::pick_in(a0, a1, a2, a3, a4); }
}
mod scene_Animation {
    use mixgraph_scene::Animation as _;
    fn _shape(it: &mixgraph_scene::Animation) { match it { mixgraph_scene::Animation { fps: f0, turntable: f1, keyframes: f2, .. } => { let _: &(f64) = f0; let _: &(std::option::Option<f64>) = f1; let _: &(std::vec::Vec<mixgraph_scene::Keyframe>) = f2; } } }
    fn frame_count(a0: & mixgraph_scene::Animation) { let _: u32 = <mixgraph_scene::Animation>::frame_count(a0); }
    fn _traits() where mixgraph_scene::Animation: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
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
    fn _shape(it: &mixgraph_scene::CameraSettings) { match it { mixgraph_scene::CameraSettings { eye: f0, target: f1, up: f2, lens: f3, frame: f4, .. } => { let _: &(std::option::Option<mixgraph_volume::glam::DVec3>) = f0; let _: &(std::option::Option<mixgraph_volume::glam::DVec3>) = f1; let _: &(std::option::Option<mixgraph_volume::glam::DVec3>) = f2; let _: &(mixgraph_scene::Lens) = f3; let _: &(std::option::Option<mixgraph_scene::Frame>) = f4; } } }
    fn _traits() where mixgraph_scene::CameraSettings: std::clone::Clone + std::cmp::PartialEq + std::convert::From<mixgraph_scene::Camera> + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Catalog {
    use mixgraph_scene::Catalog as _;
    fn _shape(it: &mixgraph_scene::Catalog) { match it { mixgraph_scene::Catalog { .. } => {  } } }
    fn new(a0: & mixgraph_graph::MixtureGraph, a1: & [mixgraph_scene::TableSource]) { let _: std::result::Result<mixgraph_scene::Catalog, mixgraph_scene::SceneError> = <mixgraph_scene::Catalog>::new(a0, a1); }
    fn new_for(a0: & dyn mixgraph_graph::Segmentation, a1: & [mixgraph_scene::TableSource]) { let _: std::result::Result<mixgraph_scene::Catalog, mixgraph_scene::SceneError> = <mixgraph_scene::Catalog>::new_for(a0, a1); }
    fn with_image(a0: mixgraph_scene::Catalog, a1: mixgraph_image::Image) { let _: mixgraph_scene::Catalog = <mixgraph_scene::Catalog>::with_image(a0, a1); }
    fn names(a0: & mixgraph_scene::Catalog) { let _: & [std::string::String] = <mixgraph_scene::Catalog>::names(a0); }
    fn hierarchy(a0: & mixgraph_scene::Catalog) { let _: std::result::Result<& mixgraph_scene::Hierarchy, mixgraph_scene::SceneError> = <mixgraph_scene::Catalog>::hierarchy(a0); }
    fn image(a0: & mixgraph_scene::Catalog) { let _: std::option::Option<& mixgraph_image::Image> = <mixgraph_scene::Catalog>::image(a0); }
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
    fn glass(a0: [u8; 3]) { let _: mixgraph_scene::Color = <mixgraph_scene::Color>::glass(a0); }
    fn is_glass(a0: mixgraph_scene::Color) { let _: bool = <mixgraph_scene::Color>::is_glass(a0); }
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
    fn _shape(it: &mixgraph_scene::Coloring) { match it { mixgraph_scene::Coloring::Fixed { 0: f0 } => { let _: &([u8; 3]) = f0; } mixgraph_scene::Coloring::ById {  } => {  } mixgraph_scene::Coloring::ByDirection {  } => {  } mixgraph_scene::Coloring::Distinct {  } => {  } mixgraph_scene::Coloring::Mapped { 0: f0 } => { let _: &(mixgraph_scene::Mapping) = f0; } _ => {  } } }
    fn _traits() where mixgraph_scene::Coloring: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Condition {
    use mixgraph_scene::Condition as _;
    fn _shape(it: &mixgraph_scene::Condition) { match it { mixgraph_scene::Condition::Within { 0: f0 } => { let _: &(std::ops::RangeInclusive<f64>) = f0; } mixgraph_scene::Condition::Matches { 0: f0 } => { let _: &(std::vec::Vec<std::string::String>) = f0; } _ => {  } } }
    fn _traits() where mixgraph_scene::Condition: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Figure {
    use mixgraph_scene::Figure as _;
    fn _shape(it: &mixgraph_scene::Figure) { match it { mixgraph_scene::Figure { .. } => {  } } }
    fn finish(a0: & mixgraph_scene::Figure, a1: & mut [u8], a2: [u32; 2], a3: & mixgraph_scene::Camera) { let _: std::vec::Vec<std::string::String> = <mixgraph_scene::Figure>::finish(a0, a1, a2, a3); }
    fn _traits() where mixgraph_scene::Figure: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Filter {
    use mixgraph_scene::Filter as _;
    fn _shape(it: &mixgraph_scene::Filter) { match it { mixgraph_scene::Filter::Nearest {  } => {  } mixgraph_scene::Filter::Linear {  } => {  } mixgraph_scene::Filter::Smooth {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_scene::Filter: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Frame {
    use mixgraph_scene::Frame as _;
    fn _shape(it: &mixgraph_scene::Frame) { match it { mixgraph_scene::Frame::Visible {  } => {  } mixgraph_scene::Frame::Solid {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_scene::Frame: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Hierarchy {
    use mixgraph_scene::Hierarchy as _;
    fn _shape(it: &mixgraph_scene::Hierarchy) { match it { mixgraph_scene::Hierarchy { .. } => {  } } }
    fn regions(a0: & mixgraph_scene::Hierarchy) { let _: & [mixgraph_scene::Region] = <mixgraph_scene::Hierarchy>::regions(a0); }
    fn place_of(a0: & mixgraph_scene::Hierarchy, a1: mixgraph_volume::SegmentId) { let _: std::option::Option<u32> = <mixgraph_scene::Hierarchy>::place_of(a0, a1); }
    fn segments_in(a0: & mixgraph_scene::Hierarchy, a1: u32) { let _: & [u32] = <mixgraph_scene::Hierarchy>::segments_in(a0, a1); }
    fn totals<T: std::clone::Clone + std::default::Default>(a0: & mixgraph_scene::Hierarchy, a1: impl std::iter::IntoIterator<Item = (mixgraph_volume::SegmentId,T,)>, a2: impl std::ops::Fn(& mut T, & T)) { let _: std::vec::Vec<T> = <mixgraph_scene::Hierarchy>::totals(a0, a1, a2); }
    fn _traits() where mixgraph_scene::Hierarchy: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_ImageLook {
    use mixgraph_scene::ImageLook as _;
    fn _shape(it: &mixgraph_scene::ImageLook) { match it { mixgraph_scene::ImageLook { window: f0, labels: f1, opacity: f2, .. } => { let _: &(std::option::Option<[f64; 2]>) = f0; let _: &(mixgraph_scene::LabelStyle) = f1; let _: &(std::option::Option<f32>) = f2; } } }
    fn label_opacity(a0: & mixgraph_scene::ImageLook) { let _: f32 = <mixgraph_scene::ImageLook>::label_opacity(a0); }
    fn _traits() where mixgraph_scene::ImageLook: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Keyframe {
    use mixgraph_scene::Keyframe as _;
    fn _shape(it: &mixgraph_scene::Keyframe) { match it { mixgraph_scene::Keyframe { time: f0, camera: f1, .. } => { let _: &(f64) = f0; let _: &(mixgraph_scene::CameraSettings) = f1; } } }
    fn new(a0: f64, a1: impl std::convert::Into<mixgraph_scene::CameraSettings>) { let _: mixgraph_scene::Keyframe = <mixgraph_scene::Keyframe>::new(a0, a1); }
    fn _traits() where mixgraph_scene::Keyframe: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_LabelStyle {
    use mixgraph_scene::LabelStyle as _;
    fn _shape(it: &mixgraph_scene::LabelStyle) { match it { mixgraph_scene::LabelStyle::Fill {  } => {  } mixgraph_scene::LabelStyle::Outline {  } => {  } mixgraph_scene::LabelStyle::Hidden {  } => {  } _ => {  } } }
    fn _traits() where mixgraph_scene::LabelStyle: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::hash::Hash + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Lens {
    use mixgraph_scene::Lens as _;
    fn _shape(it: &mixgraph_scene::Lens) { match it { mixgraph_scene::Lens::Auto {  } => {  } mixgraph_scene::Lens::Perspective { 0: f0 } => { let _: &(f64) = f0; } mixgraph_scene::Lens::Orthographic { 0: f0 } => { let _: &(std::option::Option<f64>) = f0; } _ => {  } } }
    fn _traits() where mixgraph_scene::Lens: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Light {
    use mixgraph_scene::Light as _;
    fn _shape(it: &mixgraph_scene::Light) { match it { mixgraph_scene::Light { direction: f0, ambient: f1, diffuse: f2, specular: f3, shininess: f4, spread: f5, .. } => { let _: &(mixgraph_volume::glam::Vec3) = f0; let _: &(f32) = f1; let _: &(f32) = f2; let _: &(f32) = f3; let _: &(f32) = f4; let _: &(f32) = f5; } } }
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
mod scene_Merging {
    use mixgraph_scene::Merging as _;
    fn _shape(it: &mixgraph_scene::Merging) { match it { mixgraph_scene::Merging { table: f0, changes: f1, .. } => { let _: &(std::option::Option<mixgraph_scene::TableSource>) = f0; let _: &(std::vec::Vec<mixgraph_graph::Regrouping>) = f1; } } }
    fn _traits() where mixgraph_scene::Merging: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Motion {
    use mixgraph_scene::Motion as _;
    fn _shape(it: &mixgraph_scene::Motion) { match it { mixgraph_scene::Motion { .. } => {  } } }
    fn seconds(a0: & mixgraph_scene::Motion) { let _: f64 = <mixgraph_scene::Motion>::seconds(a0); }
    fn is_turn(a0: & mixgraph_scene::Motion) { let _: bool = <mixgraph_scene::Motion>::is_turn(a0); }
    fn frame(a0: & mixgraph_scene::Motion, a1: u32, a2: u32) { let _: mixgraph_scene::Camera = <mixgraph_scene::Motion>::frame(a0, a1, a2); }
    fn camera_at(a0: & mixgraph_scene::Motion, a1: f64) { let _: mixgraph_scene::Camera = <mixgraph_scene::Motion>::camera_at(a0, a1); }
    fn _traits() where mixgraph_scene::Motion: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Opacity {
    use mixgraph_scene::Opacity as _;
    fn _shape(it: &mixgraph_scene::Opacity) { match it { mixgraph_scene::Opacity::Fixed { 0: f0 } => { let _: &(f32) = f0; } mixgraph_scene::Opacity::Ramp { by: f0, points: f1 } => { let _: &(std::string::String) = f0; let _: &(std::vec::Vec<(f64,f32,)>) = f1; } _ => {  } } }
    fn _traits() where mixgraph_scene::Opacity: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Orientation {
    use mixgraph_scene::Orientation as _;
    fn _shape(it: &mixgraph_scene::Orientation) { match it { mixgraph_scene::Orientation { up: f0, front: f1, patient: f2, roll: f3, flip: f4, .. } => { let _: &(std::option::Option<mixgraph_volume::glam::DVec3>) = f0; let _: &(std::option::Option<mixgraph_volume::glam::DVec3>) = f1; let _: &(std::option::Option<bool>) = f2; let _: &(f64) = f3; let _: &([bool; 3]) = f4; } } }
    fn is_mirrored(a0: & mixgraph_scene::Orientation) { let _: bool = <mixgraph_scene::Orientation>::is_mirrored(a0); }
    fn _traits() where mixgraph_scene::Orientation: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Prepared {
    use mixgraph_scene::Prepared as _;
    fn _shape(it: &mixgraph_scene::Prepared) { match it { mixgraph_scene::Prepared { view: f0, colors: f1, groups: f2, warnings: f3, figure: f4, .. } => { let _: &(mixgraph_scene::View) = f0; let _: &(std::vec::Vec<mixgraph_scene::Color>) = f1; let _: &(std::sync::Arc<mixgraph_graph::Groups>) = f2; let _: &(std::vec::Vec<std::string::String>) = f3; let _: &(mixgraph_scene::Figure) = f4; } } }
    fn motion(a0: & mixgraph_scene::Prepared, a1: & mixgraph_scene::Scene) { let _: std::result::Result<mixgraph_scene::Motion, mixgraph_scene::SceneError> = <mixgraph_scene::Prepared>::motion(a0, a1); }
    fn view_from(a0: & mixgraph_scene::Prepared, a1: & mixgraph_scene::Scene, a2: mixgraph_scene::Camera) { let _: mixgraph_scene::View = <mixgraph_scene::Prepared>::view_from(a0, a1, a2); }
    fn _traits() where mixgraph_scene::Prepared: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Projection {
    use mixgraph_scene::Projection as _;
    fn _shape(it: &mixgraph_scene::Projection) { match it { mixgraph_scene::Projection::Perspective { fov_degrees: f0 } => { let _: &(f64) = f0; } mixgraph_scene::Projection::Orthographic { height: f0 } => { let _: &(f64) = f0; } } }
    fn _traits() where mixgraph_scene::Projection: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Copy + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Region {
    use mixgraph_scene::Region as _;
    fn _shape(it: &mixgraph_scene::Region) { match it { mixgraph_scene::Region { id: f0, name: f1, acronym: f2, color: f3, parent: f4, depth: f5, span: f6, .. } => { let _: &(mixgraph_volume::SegmentId) = f0; let _: &(std::string::String) = f1; let _: &(std::string::String) = f2; let _: &(std::option::Option<[u8; 3]>) = f3; let _: &(std::option::Option<u32>) = f4; let _: &(u32) = f5; let _: &(std::ops::Range<u32>) = f6; } } }
    fn _traits() where mixgraph_scene::Region: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_RegionName {
    use mixgraph_scene::RegionName as _;
    fn _shape(it: &mixgraph_scene::RegionName) { match it { mixgraph_scene::RegionName::Id { 0: f0 } => { let _: &(mixgraph_volume::SegmentId) = f0; } mixgraph_scene::RegionName::Text { 0: f0 } => { let _: &(std::string::String) = f0; } _ => {  } } }
    fn _traits() where mixgraph_scene::RegionName: std::clone::Clone + std::cmp::Eq + std::cmp::PartialEq + std::fmt::Debug + std::fmt::Display + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Rule {
    use mixgraph_scene::Rule as _;
    fn _shape(it: &mixgraph_scene::Rule) { match it { mixgraph_scene::Rule { title: f0, enabled: f1, ids: f2, names: f3, within: f4, conditions: f5, invert: f6, color: f7, opacity: f8, glass: f9, .. } => { let _: &(std::string::String) = f0; let _: &(bool) = f1; let _: &(std::option::Option<std::vec::Vec<std::ops::RangeInclusive<mixgraph_volume::SegmentId>>>) = f2; let _: &(std::vec::Vec<std::string::String>) = f3; let _: &(std::vec::Vec<mixgraph_scene::RegionName>) = f4; let _: &(std::vec::Vec<(std::string::String,mixgraph_scene::Condition,)>) = f5; let _: &(bool) = f6; let _: &(std::option::Option<mixgraph_scene::Coloring>) = f7; let _: &(std::option::Option<mixgraph_scene::Opacity>) = f8; let _: &(std::option::Option<bool>) = f9; } } }
    fn _traits() where mixgraph_scene::Rule: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_ScaleBar {
    use mixgraph_scene::ScaleBar as _;
    fn _shape(it: &mixgraph_scene::ScaleBar) { match it { mixgraph_scene::ScaleBar { pixels: f0, label: f1, .. } => { let _: &(f64) = f0; let _: &(std::string::String) = f1; } } }
    fn _traits() where mixgraph_scene::ScaleBar: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_Scene {
    use mixgraph_scene::Scene as _;
    fn _shape(it: &mixgraph_scene::Scene) { match it { mixgraph_scene::Scene { size: f0, camera: f1, orientation: f2, animation: f3, shading: f4, filter: f5, borders: f6, lod: f7, samples: f8, background: f9, light: f10, clip: f11, slice: f12, scale_bar: f13, legend: f14, axes_marker: f15, unit: f16, show_zero: f17, image: f18, image_look: f19, merging: f20, tables: f21, rules: f22, .. } => { let _: &([u32; 2]) = f0; let _: &(mixgraph_scene::CameraSettings) = f1; let _: &(mixgraph_scene::Orientation) = f2; let _: &(mixgraph_scene::Animation) = f3; let _: &(mixgraph_scene::Shading) = f4; let _: &(mixgraph_scene::Filter) = f5; let _: &(bool) = f6; let _: &(mixgraph_scene::Lod) = f7; let _: &(u32) = f8; let _: &(mixgraph_scene::Color) = f9; let _: &(mixgraph_scene::Light) = f10; let _: &(mixgraph_scene::Clip) = f11; let _: &(std::option::Option<mixgraph_scene::Slice>) = f12; let _: &(bool) = f13; let _: &(bool) = f14; let _: &(bool) = f15; let _: &(std::option::Option<std::string::String>) = f16; let _: &(bool) = f17; let _: &(std::option::Option<mixgraph_image::ImageSource>) = f18; let _: &(mixgraph_scene::ImageLook) = f19; let _: &(mixgraph_scene::Merging) = f20; let _: &(std::vec::Vec<mixgraph_scene::TableSource>) = f21; let _: &(std::vec::Vec<mixgraph_scene::Rule>) = f22; } } }
    fn load(a0: impl std::convert::AsRef<std::path::Path>) { let _: std::result::Result<mixgraph_scene::Scene, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::load(a0); }
    fn files(a0: & mixgraph_scene::Scene) { fn is<'r>(_: impl std::iter::Iterator<Item = &'r std::path::Path>) {} is(<mixgraph_scene::Scene>::files(a0)); }
    fn save(a0: & mixgraph_scene::Scene, a1: impl std::convert::AsRef<std::path::Path>) { let _: std::result::Result<(), mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::save(a0, a1); }
    fn prepare(a0: & mixgraph_scene::Scene, a1: & mixgraph_graph::MixtureGraph) { let _: std::result::Result<mixgraph_scene::Prepared, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::prepare(a0, a1); }
    fn prepare_for(a0: & mixgraph_scene::Scene, a1: & dyn mixgraph_graph::Segmentation) { let _: std::result::Result<mixgraph_scene::Prepared, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::prepare_for(a0, a1); }
    fn figure(a0: & mixgraph_scene::Scene, a1: & dyn mixgraph_graph::Segmentation, a2: & mixgraph_scene::Catalog, a3: & [mixgraph_scene::Color], a4: & mixgraph_volume::Progress) { let _: std::result::Result<mixgraph_scene::Figure, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::figure(a0, a1, a2, a3, a4); }
    fn view(a0: & mixgraph_scene::Scene, a1: & mixgraph_graph::MixtureGraph) { let _: std::result::Result<mixgraph_scene::View, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::view(a0, a1); }
    fn view_for(a0: & mixgraph_scene::Scene, a1: & dyn mixgraph_graph::Segmentation) { let _: std::result::Result<mixgraph_scene::View, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::view_for(a0, a1); }
    fn orbit_camera(a0: & mixgraph_scene::Scene, a1: & mixgraph_graph::MixtureGraph) { let _: std::result::Result<mixgraph_scene::Camera, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::orbit_camera(a0, a1); }
    fn orbit_camera_for(a0: & mixgraph_scene::Scene, a1: & dyn mixgraph_graph::Segmentation) { let _: std::result::Result<mixgraph_scene::Camera, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::orbit_camera_for(a0, a1); }
    fn colors(a0: & mixgraph_scene::Scene, a1: & mixgraph_graph::MixtureGraph, a2: & mixgraph_scene::Catalog) { let _: std::result::Result<std::vec::Vec<mixgraph_scene::Color>, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::colors(a0, a1, a2); }
    fn colors_for(a0: & mixgraph_scene::Scene, a1: & dyn mixgraph_graph::Segmentation, a2: & mixgraph_scene::Catalog) { let _: std::result::Result<std::vec::Vec<mixgraph_scene::Color>, mixgraph_scene::SceneError> = <mixgraph_scene::Scene>::colors_for(a0, a1, a2); }
    fn unit_of<'a>(a0: &'a mixgraph_scene::Scene, a1: &'a mixgraph_volume::Geometry) { let _: &'a str = <mixgraph_scene::Scene>::unit_of(a0, a1); }
    fn set_shading(a0: & mut mixgraph_scene::Scene, a1: mixgraph_scene::Shading) { let _: () = <mixgraph_scene::Scene>::set_shading(a0, a1); }
    fn view_from(a0: & mixgraph_scene::Scene, a1: mixgraph_scene::Camera) { let _: mixgraph_scene::View = <mixgraph_scene::Scene>::view_from(a0, a1); }
    fn view_over(a0: & mixgraph_scene::Scene, a1: std::option::Option<& mixgraph_image::Image>, a2: mixgraph_scene::Camera) { let _: mixgraph_scene::View = <mixgraph_scene::Scene>::view_over(a0, a1, a2); }
    fn shown(a0: & mixgraph_scene::Scene, a1: & dyn mixgraph_graph::Segmentation, a2: & [mixgraph_scene::Color], a3: & mixgraph_volume::Progress) { let _: std::result::Result<std::vec::Vec<bool>, mixgraph_graph::GraphError> = <mixgraph_scene::Scene>::shown(a0, a1, a2, a3); }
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
    fn _shape(it: &mixgraph_scene::Shading) { match it { mixgraph_scene::Shading::None {  } => {  } mixgraph_scene::Shading::Local {  } => {  } mixgraph_scene::Shading::Normals {  } => {  } mixgraph_scene::Shading::Full {  } => {  } mixgraph_scene::Shading::Traced {  } => {  } _ => {  } } }
    fn usual_samples(a0: mixgraph_scene::Shading) { let _: u32 = <mixgraph_scene::Shading>::usual_samples(a0); }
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
mod scene_Underlay {
    use mixgraph_scene::Underlay as _;
    fn _shape(it: &mixgraph_scene::Underlay) { match it { mixgraph_scene::Underlay { image: f0, look: f1, .. } => { let _: &(mixgraph_image::Image) = f0; let _: &(mixgraph_scene::ImageLook) = f1; } } }
    fn new(a0: mixgraph_image::Image, a1: mixgraph_scene::ImageLook) { let _: mixgraph_scene::Underlay = <mixgraph_scene::Underlay>::new(a0, a1); }
    fn _traits() where mixgraph_scene::Underlay: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_View {
    use mixgraph_scene::View as _;
    fn _shape(it: &mixgraph_scene::View) { match it { mixgraph_scene::View { camera: f0, shading: f1, filter: f2, borders: f3, lod: f4, samples: f5, background: f6, light: f7, clip: f8, slice: f9, image: f10, .. } => { let _: &(mixgraph_scene::Camera) = f0; let _: &(mixgraph_scene::Shading) = f1; let _: &(mixgraph_scene::Filter) = f2; let _: &(bool) = f3; let _: &(mixgraph_scene::Lod) = f4; let _: &(u32) = f5; let _: &(mixgraph_scene::Color) = f6; let _: &(mixgraph_scene::Light) = f7; let _: &(mixgraph_scene::Clip) = f8; let _: &(std::option::Option<mixgraph_scene::Slice>) = f9; let _: &(std::option::Option<mixgraph_scene::Underlay>) = f10; } } }
    fn new(a0: mixgraph_scene::Camera) { let _: mixgraph_scene::View = <mixgraph_scene::View>::new(a0); }
    fn _traits() where mixgraph_scene::View: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod scene_draw_scale_bar {
    use mixgraph_scene::draw_scale_bar as _;
    fn draw_scale_bar(a0: & mut [u8], a1: [u32; 2], a2: f64, a3: & str) { let _: std::option::Option<mixgraph_scene::ScaleBar> = mixgraph_scene::draw_scale_bar(a0, a1, a2, a3); }
}
mod volume_BlockOrder {
    use mixgraph_volume::BlockOrder as _;
    fn _shape(it: &mixgraph_volume::BlockOrder) { match it { mixgraph_volume::BlockOrder { .. } => {  } } }
    fn new(a0: u64, a1: impl std::ops::Fn([u64; 3]) -> bool + std::marker::Send + std::marker::Sync + 'static) { let _: mixgraph_volume::BlockOrder = <mixgraph_volume::BlockOrder>::new(a0, a1); }
    fn edge(a0: & mixgraph_volume::BlockOrder) { let _: u64 = <mixgraph_volume::BlockOrder>::edge(a0); }
    fn wants(a0: & mixgraph_volume::BlockOrder, a1: [u64; 3], a2: [u64; 3]) { let _: bool = <mixgraph_volume::BlockOrder>::wants(a0, a1, a2); }
    fn _traits() where mixgraph_volume::BlockOrder: std::marker::Send + std::marker::Sync + std::marker::Unpin {}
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
    fn cut(a0: & mixgraph_volume::Geometry, a1: [u64; 3], a2: [u64; 3]) { let _: mixgraph_volume::Geometry = <mixgraph_volume::Geometry>::cut(a0, a1, a2); }
    fn voxel_volume(a0: & mixgraph_volume::Geometry) { let _: f64 = <mixgraph_volume::Geometry>::voxel_volume(a0); }
    fn _traits() where mixgraph_volume::Geometry: std::clone::Clone + std::cmp::PartialEq + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_MemoryVolume {
    use mixgraph_volume::MemoryVolume as _;
    fn _shape<'a>(it: &mixgraph_volume::MemoryVolume<'a>) { match it { mixgraph_volume::MemoryVolume { .. } => {  } } }
    fn new<'a, T: bytemuck::Pod>(a0: mixgraph_volume::Geometry, a1: mixgraph_volume::SampleType, a2: &'a [T]) { let _: mixgraph_volume::MemoryVolume<'a> = <mixgraph_volume::MemoryVolume<'a>>::new(a0, a1, a2); }
}
mod volume_Merge {
    use mixgraph_volume::Merge as _;
    fn _shape(it: &mixgraph_volume::Merge) { match it { mixgraph_volume::Merge { .. } => {  } } }
    fn new(a0: std::vec::Vec<(mixgraph_volume::SegmentId,mixgraph_volume::SegmentId,)>) { let _: mixgraph_volume::Merge = <mixgraph_volume::Merge>::new(a0); }
    fn with_names(a0: mixgraph_volume::Merge, a1: std::vec::Vec<(mixgraph_volume::SegmentId,std::string::String,)>) { let _: mixgraph_volume::Merge = <mixgraph_volume::Merge>::with_names(a0, a1); }
    fn pairs(a0: & mixgraph_volume::Merge) { let _: & [(mixgraph_volume::SegmentId,mixgraph_volume::SegmentId,)] = <mixgraph_volume::Merge>::pairs(a0); }
    fn names(a0: & mixgraph_volume::Merge) { let _: & [(mixgraph_volume::SegmentId,std::string::String,)] = <mixgraph_volume::Merge>::names(a0); }
    fn listed_group(a0: & mixgraph_volume::Merge, a1: mixgraph_volume::SegmentId) { let _: std::option::Option<mixgraph_volume::SegmentId> = <mixgraph_volume::Merge>::listed_group(a0, a1); }
    fn group_of(a0: & mixgraph_volume::Merge, a1: mixgraph_volume::SegmentId) { let _: mixgraph_volume::SegmentId = <mixgraph_volume::Merge>::group_of(a0, a1); }
    fn _traits() where mixgraph_volume::Merge: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
mod volume_MergedVolume {
    use mixgraph_volume::MergedVolume as _;
    fn _shape<M: , S: >(it: &mixgraph_volume::MergedVolume<M, S>) { match it { mixgraph_volume::MergedVolume { .. } => {  } } }
    fn new<M: std::borrow::Borrow<mixgraph_volume::Merge>, S: std::ops::DerefMut<Target: mixgraph_volume::VolumeSource>>(a0: M, a1: S) { let _: mixgraph_volume::MergedVolume<M, S> = <mixgraph_volume::MergedVolume<M, S>>::new(a0, a1); }
    fn ids_read<M: std::borrow::Borrow<mixgraph_volume::Merge>, S: std::ops::DerefMut<Target: mixgraph_volume::VolumeSource>>(a0: & mixgraph_volume::MergedVolume<M, S>) { let _: std::vec::Vec<mixgraph_volume::SegmentId> = <mixgraph_volume::MergedVolume<M, S>>::ids_read(a0); }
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
    fn prefer_order(a0: & mut (dyn mixgraph_volume::VolumeSource), a1: mixgraph_volume::BlockOrder) { let _: () = mixgraph_volume::VolumeSource::prefer_order(a0, a1); }
    fn data_files(a0: & (dyn mixgraph_volume::VolumeSource)) { let _: & [std::path::PathBuf] = mixgraph_volume::VolumeSource::data_files(a0); }
    fn warnings(a0: & (dyn mixgraph_volume::VolumeSource)) { let _: std::vec::Vec<std::string::String> = mixgraph_volume::VolumeSource::warnings(a0); }
    struct Own; impl mixgraph_volume::VolumeSource for Own { fn info(self: & Self) -> & mixgraph_volume::VolumeInfo { loop {} } fn read_slab(self: & mut Self, _: & mut mixgraph_volume::Slab) -> std::result::Result<bool, mixgraph_volume::ReadError> { loop {} } }
}
mod volume_Voxels {
    use mixgraph_volume::Voxels as _;
    fn _shape(it: &mixgraph_volume::Voxels) { match it { mixgraph_volume::Voxels::Bits8 { 0: f0 } => { let _: &(std::vec::Vec<u8>) = f0; } mixgraph_volume::Voxels::Bits16 { 0: f0 } => { let _: &(std::vec::Vec<u16>) = f0; } mixgraph_volume::Voxels::Bits32 { 0: f0 } => { let _: &(std::vec::Vec<u32>) = f0; } mixgraph_volume::Voxels::Bits64 { 0: f0 } => { let _: &(std::vec::Vec<u64>) = f0; } mixgraph_volume::Voxels::Fractions { starts: f0, parts: f1 } => { let _: &(std::vec::Vec<u32>) = f0; let _: &(std::vec::Vec<(u32,u32,)>) = f1; } } }
    fn resize(a0: & mut mixgraph_volume::Voxels, a1: mixgraph_volume::SampleType, a2: usize) { let _: & mut [u8] = <mixgraph_volume::Voxels>::resize(a0, a1, a2); }
    fn _traits() where mixgraph_volume::Voxels: std::clone::Clone + std::cmp::PartialEq + std::default::Default + std::fmt::Debug + std::marker::Send + std::marker::Sync + std::marker::Unpin {}
}
