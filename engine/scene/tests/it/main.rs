//! Tests of the scene crate's public interface.

mod framing;
