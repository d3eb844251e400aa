//! Tests of the graph through its public interface.

mod building;
mod measures;
mod normals;
mod query;
mod shapes;
mod volumes;
