//! Tests of the graph through its public interface.

mod building;
mod files;
mod measures;
mod normals;
mod query;
mod shapes;
mod volumes;
