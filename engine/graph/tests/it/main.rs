//! Tests of the graph through its public interface.

mod building;
mod volumes;
