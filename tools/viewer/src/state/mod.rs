//! What the viewer holds, and all that can be done to it. Nothing here knows a window or a widget.
//!
//! `Session` has the open `Document`. Each of the two is defined in its own file from parts that know nothing of it, such as
//! `history` and `job`. Other files, such as `editing` and `background`, add its actions by topic.

pub mod actions;
mod animation;
mod background;
pub mod browser;
pub mod camera;
pub mod document;
mod editing;
mod figure;
pub mod groups;
pub mod handles;
mod history;
mod image;
mod job;
mod legend;
mod measures;
mod measuring;
mod navigation;
pub mod paths;
pub mod picker;
pub mod plot;
pub mod query;
pub mod recent;
pub mod saving;
pub mod session;
mod stepping;
pub mod table;
pub mod task;
#[cfg(test)]
mod tests;
pub mod tree;
pub mod volume;
