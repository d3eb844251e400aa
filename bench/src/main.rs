//! Measures mixgraph against its targets. Each benchmark is one subcommand in one file.

mod build;
mod build_process;
mod data;
mod figures;
mod frames;
mod groups;
mod host_memory;
mod keys;
mod leaks;
mod markdown;
mod measures;
mod mirrored;
mod normals;
mod paging;
mod palette;
mod paper;
mod peers;
mod queries;
mod report;
mod samples;
mod scale;
mod shaders;
mod shapes;
mod stand_in;
mod studio;
mod viewer;

use clap::Parser;

/// Measures mixgraph against its targets. Tables go to standard output, and progress to standard error.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Sizes, errors, memory and times of building and opening graphs.
    Build(build::Arguments),
    /// Frame times, skipping, and pictures against the reference ray caster. It needs no data.
    Frames(frames::Arguments),
    /// Reading a large table of groups, counting and measuring them, and an image's intensities.
    Groups(groups::Arguments),
    /// 275 gigavoxels, made on the fly: the build takes over an hour on two cores.
    Huge(paging::huge::Arguments),
    /// Host and device memory over 10,000 frames of the viewer. Fails if any of it grows.
    Leaks(leaks::Arguments),
    /// The time of the segment measures, and their errors on shapes and on real fibres.
    Measures(measures::Arguments),
    /// The size, memory, time and error of the graph of normals.
    Normals(normals::Arguments),
    /// Paged files: their sizes, and the time and memory of whole commands up to 4.3 gigavoxels.
    Paging(paging::Arguments),
    /// The palette on the CPU, against copying as many bytes.
    Palette(palette::Arguments),
    /// Each result of the Mixture Graph paper beside ours, as tables, JSON and an HTML page.
    Paper(Box<paper::Arguments>),
    /// Footprints, estimates, and exact queries against numpy.bincount.
    Queries(queries::Arguments),
    /// Every speed target, against VTK and compressed-segmentation.
    Peers(peers::Arguments),
    /// Building ten times the voxels.
    Scale(scale::Arguments),
    /// Registers, spills, waves and code size of every pipeline, by AMD's compiler. Fails beyond the limits.
    Shaders(shaders::Arguments),
    /// The viewer's frames during a drag, its refinement, a recolour, and the time from a key to the screen.
    Viewer(viewer::Arguments),
    #[command(hide = true)]
    BuildProcess(build_process::Arguments),
    #[command(hide = true)]
    Window(keys::Window),
    #[command(hide = true)]
    Tiled(paging::tiled::Arguments),
    #[command(hide = true)]
    Watch(paging::process::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Command::parse() {
        Command::Build(arguments) => build::run(&arguments),
        Command::Frames(arguments) => frames::run(&arguments),
        Command::Groups(arguments) => groups::run(&arguments),
        Command::Huge(arguments) => paging::huge::run(&arguments),
        Command::Paging(arguments) => paging::run(&arguments),
        Command::Leaks(arguments) => leaks::run(&arguments),
        Command::Measures(arguments) => measures::run(&arguments),
        Command::Normals(arguments) => normals::run(&arguments),
        Command::Queries(arguments) => queries::run(&arguments),
        Command::Palette(arguments) => palette::run(&arguments),
        Command::Paper(arguments) => paper::run(&arguments),
        Command::Peers(arguments) => peers::run(&arguments),
        Command::Scale(arguments) => scale::run(&arguments),
        Command::Shaders(arguments) => shaders::run(&arguments),
        Command::Window(window) => keys::open_window(&window),
        Command::Tiled(arguments) => paging::tiled::run(&arguments),
        Command::Watch(arguments) => paging::process::watch(&arguments),
        Command::Viewer(arguments) => viewer::run(&arguments),
        Command::BuildProcess(arguments) => build_process::run(&arguments),
    }
}
