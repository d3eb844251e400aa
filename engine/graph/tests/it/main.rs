//! Tests of the graph through its public interface.

mod building;
mod files;
mod frozen;
mod measures;
mod normals;
mod paged;
mod parts;
mod query;
mod shapes;
mod volumes;
