//! The renderer on a real device, with validation on, against the reference ray caster and closed forms.

mod borders;
mod closed_forms;
mod glass;
mod haze;
mod image;
mod interactive;
mod leaks;
mod level_of_detail;
mod lighting;
mod long_rays;
mod paging;
mod palette;
mod picking;
mod pictures;
mod refusals;
mod shadows;
mod skipping;
mod smooth;
mod sparing;
mod support;
