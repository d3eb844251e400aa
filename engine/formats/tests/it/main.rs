//! Reads files that the tests write from the formats' specifications.

mod axes;
mod choices;
mod damage;
mod dialects;
mod dicom;
mod export;
mod fixtures;
mod folders;
mod formats;
mod geometry;
mod images;
mod medical;
mod paths;
mod samples;
mod stores;
mod support;
mod tables;
mod tiff;
mod units;
mod unread;
