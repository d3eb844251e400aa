//! Tests of the graph through its public interface.

mod building;
mod files;
mod frozen;
mod measures;
mod normals;
mod query;
mod shapes;
mod volumes;
