//! What the viewer holds, and all that can be done to it. Nothing here knows a window or a widget.

pub mod actions;
mod animation;
pub mod browser;
pub mod document;
mod figure;
pub mod groups;
pub mod handles;
mod history;
mod image;
mod jobs;
mod measuring;
pub mod navigation;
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
