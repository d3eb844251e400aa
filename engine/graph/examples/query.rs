//! Counts the segments in a box and in a sphere, exactly and by estimate. It needs no Vulkan and no file.
//!
//! `cargo run --release -p mixgraph-graph --example query [x0:x1,y0:y1,z0:z1]`

use std::{error::Error, process::ExitCode};

use glam::DVec3;
use mixgraph_graph::{BuildOptions, MixtureGraph, Region, Sphere, VoxelBox};
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};

fn run() -> Result<(), Box<dyn Error>> {
    let voxels: VoxelBox = std::env::args().nth(1).as_deref().unwrap_or("10:90,25:70,3:60").parse()?;
    let sphere = Sphere::new(DVec3::new(30.0, 20.0, 25.0), 12.5)?;

    // Shells about one corner, in voxels of half a unit.
    let geometry = Geometry { spacing: DVec3::splat(0.5), ..Geometry::new([100; 3]) };
    let shell =
        |at: u32| (DVec3::from([at % 100, at / 100 % 100, at / 10_000].map(f64::from)).length() / 20.0) as u8;
    let labels: Vec<u8> = (0..1_000_000).map(shell).collect();
    let mut volume = MemoryVolume::new(geometry, SampleType::U8, &labels);
    let graph = MixtureGraph::build(&mut volume, &BuildOptions::paper(), &Progress::default())?;

    for region in [Region::from(voxels), Region::from(sphere)] {
        let (exact, estimate) = (graph.query(region)?, graph.estimate(region)?);
        if exact.clipped {
            eprintln!("the {region} is clipped to {}", exact.bounds);
        }
        println!("{region}: {} voxels, estimated from {} cells", exact.voxels, estimate.fetches);
        for (exact, estimate) in exact.counts.iter().zip(&estimate.counts) {
            println!(
                "  segment {}: {:6} voxels, {:4.1}%, volume {:7.1}; estimate {:8.1} ± {:.1}",
                exact.id,
                exact.voxels,
                100.0 * exact.share,
                exact.volume,
                estimate.voxels,
                estimate.sigma
            );
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
