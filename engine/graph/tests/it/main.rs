//! Tests of the graph through its public interface.

mod building;
mod files;
mod frozen;
mod measures;
mod merged;
mod normals;
mod paged;
mod parts;
mod query;
mod shapes;
mod volumes;
