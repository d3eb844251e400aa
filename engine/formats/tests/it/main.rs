//! Reads files that the tests write from the formats' specifications.

mod choices;
mod damage;
mod export;
mod fixtures;
mod formats;
mod geometry;
mod samples;
mod support;
mod tables;
