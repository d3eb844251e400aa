//! Built graphs against brute force.

use std::collections::HashSet;

use mixgraph_graph::{BuildOptions, GraphError, Layout, Level, MixtureGraph, NodeId, Quantizer, Strategy};
use mixgraph_volume::{Geometry, Progress, SampleType, VolumeInfo, Voxels};

use crate::volumes::{Slabs, Volume, all_slabs, options, positions};

const STRATEGIES: [Strategy; 3] = [Strategy::LightestFirst, Strategy::MaxOccurrence, Strategy::MaxReduction];

/// Checks every cell and stage, and returns the largest ℓ1 error of each level.
pub fn check(volume: &Volume, graph: &MixtureGraph) -> Vec<f64> {
    let mut next = graph.segments().len() as u32;
    for stage in &graph.nodes().stages {
        assert!(stage.first_node == NodeId(next) && stage.count > 0);
        for node in graph.nodes().in_stage(stage, 0..stage.count) {
            let weight = graph.nodes().weight(node.code);
            assert!(node.a < stage.first_node && node.b < stage.first_node && weight > 0.0 && weight < 1.0);
        }
        next += stage.count;
    }
    let distinct: HashSet<_> = graph.nodes().iter().map(|node| (node.a, node.b, node.code)).collect();
    assert_eq!(
        distinct.len() + graph.segments().len(),
        graph.node_count() as usize,
        "equal nodes are shared"
    );
    assert_eq!(graph.levels().last().unwrap().size, [1; 3]);

    let mut errors = Vec::new();
    for (index, level) in graph.levels().iter().enumerate() {
        assert_eq!(level.size, volume.size().map(|edge| edge.div_ceil(1 << index)));
        let mut largest = 0.0f64;
        for cell in positions(level.size) {
            let node = level.node_at(cell);
            let (exact, decoded) = (volume.mixture(index, cell), graph.mixture(node));
            assert!(
                decoded.iter().map(|(source, _)| &graph.segments()[source.0 as usize].0).eq(exact.keys())
            );
            largest = largest.max(decoded.iter().zip(exact.values()).map(|((_, a), b)| (a - b).abs()).sum());
        }
        assert!(largest <= graph.error_bound(Level(index as u32)) + 1e-12, "level {index} errs by {largest}");
        errors.push(largest);
    }
    errors
}

fn largest(errors: &[f64]) -> f64 {
    errors.iter().copied().fold(0.0, f64::max)
}

#[test]
fn mixtures_match_brute_force_at_any_size_and_with_any_options() {
    let mut random = fastrand::Rng::with_seed(5);
    let fixed = [[1, 1, 1], [2, 1, 1], [1, 1, 300], [3, 259, 2], [131, 70, 9], [32, 32, 32]];
    for seed in 0..48 {
        let size = fixed.get(seed).copied().unwrap_or_else(|| [(); 3].map(|()| random.u32(1..40)));
        let volume = Volume::cells(size, random.usize(1..150), [0.0, 0.02, 1.0][seed / 2 % 3], seed as u64);
        let options = options(|options| {
            options.strategy = STRATEGIES[random.usize(..3)];
            options.weight_bits = 16 - seed as u32 % 16;
            options.quantizer = [Quantizer::Auto, Quantizer::Uniform, Quantizer::Trained][seed / 16];
            options.cutoff = random.u32(..6);
            options.layout = [Layout::Bricks, Layout::Flat][random.usize(..2)];
            options.deferred_schedule = random.bool();
        });
        let graph = volume.build(&options);
        let error = largest(&check(&volume, &graph));
        assert!(error < 24.0 / f64::from(1 << options.weight_bits), "{options:?} errs by {error}");
        assert!((graph.statistics().unwrap().max_error - error).abs() < 1e-9);
        assert_eq!(all_slabs(graph.voxels()), volume.slices().slabs);
    }
}

#[test]
fn extreme_ids_of_every_type_come_back() {
    use SampleType::*;
    for sample_type in [Bool, U8, I8, U16, I16, U32, I32, U64, I64, F32, F64] {
        let top = u64::MAX >> (64 - 8 * sample_type.bytes());
        let labels = match sample_type {
            Bool => vec![0, 1],
            F32 => [0.0f32, -3.0, 16_777_216.0].map(|value| value.to_bits().into()).to_vec(),
            F64 => [0.0f64, -3.0, 9e15].map(f64::to_bits).to_vec(),
            _ => vec![0, top, top - 1, top / 2, top / 2 + 1],
        };
        let volume =
            Volume::labels([9, 5, 18], sample_type, |[x, y, z]| labels[(x + y * z) as usize % labels.len()]);
        let graph = volume.build(&BuildOptions::default());
        assert!(graph.segments().is_sorted() && graph.segments().len() == labels.len());
        check(&volume, &graph);
        assert_eq!(all_slabs(graph.voxels()), volume.slices().slabs);
    }
}

#[test]
fn slabs_and_threads_do_not_change_the_graph() {
    for volume in [Volume::cells([70, 67, 81], 60, 0.01, 6), Volume::fractional([37, 20, 35], 7)] {
        for options in [BuildOptions::default(), BuildOptions::paper()] {
            let expected = volume.build(&options);
            for (shape, threads) in [([16, 128, 128], 1), ([32, 16, 48], 3), ([128; 3], 7)] {
                let mut source = volume.slabs(shape);
                fastrand::Rng::with_seed(8).shuffle(&mut source.slabs);
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                let graph = pool.install(|| MixtureGraph::build(&mut source, &options, &Progress::default()));
                assert!(graph.unwrap() == expected, "slabs of {shape:?} change the graph");
            }
        }
    }
}

#[test]
fn fractional_voxels_keep_their_shares_whatever_the_options() {
    let volume = Volume::fractional([21, 34, 19], 9);
    for options in [BuildOptions::default(), options(|options| options.weight_bits = 2)] {
        let graph = volume.build(&options);
        let errors = check(&volume, &graph);
        assert!(errors[0] < 3e-7 && largest(&errors) < 1e-4, "{errors:?}");
        assert!((graph.statistics().unwrap().max_error - largest(&errors)).abs() < 1e-7);
        for (slab, original) in all_slabs(graph.voxels()).iter().zip(volume.slices().slabs) {
            let (
                Voxels::Fractions { starts, parts },
                Voxels::Fractions { starts: expected_starts, parts: expected },
            ) = (&slab.voxels, &original.voxels)
            else {
                panic!("fractions are exported as fractions")
            };
            assert_eq!(starts, expected_starts);
            for range in starts.windows(2).map(|range| range[0] as usize..range[1] as usize) {
                let total = |parts: &[(u32, u32)]| {
                    parts[range.clone()].iter().map(|part| f64::from(part.1)).sum::<f64>()
                };
                for (part, original) in parts[range.clone()].iter().zip(&expected[range.clone()]) {
                    let difference =
                        f64::from(part.1) / total(parts) - f64::from(original.1) / total(expected);
                    assert!(part.0 == original.0 && difference.abs() < 1e-6);
                }
            }
        }
    }
    check(&volume, &volume.build(&BuildOptions::paper()));
}

#[test]
fn the_worked_examples_of_the_paper() {
    let fractions = |voxels: &[[u32; 4]]| {
        let mut volume = Volume::labels([voxels.len() as u32, 1, 1], SampleType::U32, |_| 0);
        volume.info.fractional = true;
        volume.voxels = voxels.iter().map(|&amounts| (0..).zip(amounts).collect()).collect();
        volume
    };
    for strategy in STRATEGIES {
        let graph = fractions(&[[1, 2, 3, 4]]).build(&options(|options| options.strategy = strategy));
        assert_eq!(graph.node_count(), 4 + 3);
    }
    // Both voxels and their mean mix the first two segments as 1:2, which lightest-first does not notice.
    let volume = fractions(&[[1, 2, 3, 4], [2, 4, 1, 3]]);
    for (strategy, nodes) in STRATEGIES.into_iter().zip([9, 7, 7]) {
        let graph = volume.build(&options(|options| options.strategy = strategy));
        check(&volume, &graph);
        assert_eq!(graph.node_count(), 4 + nodes, "{strategy:?}");
    }
}

#[test]
fn training_and_symmetry_more_than_halve_the_error_of_the_weights() {
    let volume = Volume::cells([48; 3], 100, 0.0, 14);
    let [uniform, trained] = [Quantizer::Uniform, Quantizer::Trained].map(|quantizer| {
        let graph =
            volume.build(&options(|options| (options.weight_bits, options.quantizer) = (5, quantizer)));
        let sigmas = graph.nodes().iter().map(|node| graph.weight_sigmas()[node.code as usize]);
        sigmas.sum::<f32>() / graph.node_count() as f32
    });
    assert!(trained > 0.0 && trained < uniform / 2.0, "{trained} against {uniform}");
}

#[test]
fn deferring_evens_out_the_stages_without_adding_any() {
    let volume = Volume::cells([64; 3], 200, 0.0, 10);
    let [plain, deferred] = [false, true].map(|on| {
        volume.build(&options(|options| (options.deferred_schedule, options.layout) = (on, Layout::Flat)))
    });
    let depths = plain.palette(&vec![0; plain.segments().len()], |a: usize, b, _| a.max(b) + 1);
    for (index, stage) in plain.nodes().stages.iter().enumerate() {
        assert!(
            depths[stage.first_node.0 as usize..][..stage.count as usize]
                .iter()
                .all(|&depth| depth == index + 1)
        );
    }
    let widest = |graph: &MixtureGraph| graph.nodes().stages.iter().map(|stage| stage.count).max().unwrap();
    let stages = plain.nodes().stages.len();
    assert_eq!((deferred.nodes().stages.len(), deferred.node_count()), (stages, plain.node_count()));
    assert!(
        widest(&deferred) < deferred.node_count() / stages as u32 * 5 / 4
            && widest(&plain) > 2 * widest(&deferred)
    );
}

#[test]
fn with_bricks_the_nodes_of_two_sources_stay_in_the_first_stage() {
    let graph = Volume::cells([64; 3], 200, 0.0, 10).build(&BuildOptions::default());
    let (first, later) = graph.nodes().stages.split_first().unwrap();
    let of_sources = graph.nodes().iter().filter(|node| node.a.max(node.b) < first.first_node);
    assert_eq!((first.count as usize, first.input_bits), (of_sources.count(), 8));
    let share = later.iter().map(|stage| stage.count).sum::<u32>() / later.len() as u32;
    assert!(later.iter().all(|stage| stage.count < share * 3 / 2), "{later:?}");
}

#[test]
fn the_palette_averages_each_cell() {
    let volume = Volume::cells([45, 38, 50], 90, 0.1, 11);
    let graph = volume.build(&BuildOptions::default());
    let value = |id: i128| (id as f32).sin();
    let values: Vec<f32> = graph.segments().iter().map(|id| value(id.0)).collect();
    let palette = graph.palette(&values, |a, b, weight| a + (b - a) * weight);
    for (index, level) in graph.levels().iter().enumerate() {
        for cell in positions(level.size) {
            let mean: f64 =
                volume.mixture(index, cell).iter().map(|(&id, share)| f64::from(value(id)) * share).sum();
            assert!((f64::from(palette[level.node_at(cell).0 as usize]) - mean).abs() < 1e-4);
        }
    }
}

#[test]
fn levels_take_the_layout_that_is_asked_for() {
    let volume = Volume::cells([64; 3], 20, 0.0, 12);
    let graph = volume.build(&BuildOptions::default());
    let voxels = &graph.levels()[0];
    assert_eq!((voxels.layout, voxels.aligned, voxels.node_bits), (Layout::Bricks, true, 8));
    let sparse = Volume::labels([64; 3], SampleType::U8, |voxel| (voxel == [9; 3]).into())
        .build(&BuildOptions::default());
    let flat: Vec<bool> = sparse.levels().iter().map(|level| level.layout == Layout::Flat).collect();
    assert_eq!(flat, [false, false, true, true, true, true, true]);
    let noise = Volume::cells([16; 3], 200, 1.0, 12).build(&BuildOptions::default());
    assert_eq!(noise.levels()[0].layout, Layout::Flat, "bricks would be larger");
    for level in volume.build(&BuildOptions::paper()).levels() {
        let nodes: Vec<u32> = positions(level.size).map(|cell| level.node_at(cell).0).collect();
        let (low, high) = (*nodes.iter().min().unwrap(), *nodes.iter().max().unwrap());
        let rate = f64::from(high - low + 1).log2().ceil() as u32;
        assert_eq!((level.layout, level.first_node, level.node_bits), (Layout::Flat, NodeId(low), rate));
        assert_eq!(level.words.len(), (nodes.len() * rate as usize).div_ceil(32) + 2);
    }
}

#[test]
fn statistics_of_a_volume_small_enough_to_count() {
    // Level 1 has the mixtures 1:1, 1:1 and one pure cell; level 2 has 1:1 and a pure cell; the top is 2:2:1.
    let volume = Volume::labels([5, 1, 1], SampleType::U8, |[x, ..]| [0, 4, 4, 0, 9][x as usize]);
    let statistics = volume.build(&BuildOptions::default()).statistics().unwrap();
    assert_eq!((statistics.cells, statistics.levels, statistics.segments), (11, 4, 3));
    assert_eq!((statistics.mixtures, statistics.pairs, statistics.histogram_bytes), (2, 4, 8 * 16));
    assert_eq!((statistics.nodes, statistics.depth, statistics.background), (6, 2, 0.4));
    // Of the weights 1/2, 1/3 and 2/5, the last is furthest from a multiple of 2⁻¹⁶.
    assert!((statistics.max_bin_rmse - 0.4 / 65536.0).abs() < 1e-12);
}

#[test]
fn bad_sources_and_options_are_refused_by_name() {
    let refusal = |mut source: Slabs, options: &BuildOptions| {
        MixtureGraph::build(&mut source, options, &Progress::default()).unwrap_err().to_string()
    };
    let (volume, default) = (Volume::cells([20, 20, 40], 5, 0.0, 13), BuildOptions::default());
    let changed = |change: fn(&mut Slabs)| {
        let mut source = volume.slices();
        change(&mut source);
        refusal(source, &default)
    };
    assert!(changed(|source| drop(source.slabs.pop())).contains("cover each voxel once"));
    assert!(changed(|source| source.slabs.clear()).contains("cover each voxel once"));
    assert!(changed(|source| source.slabs[0].start[2] = 16).contains("cover each voxel once"));
    assert!(changed(|source| source.slabs[0].start[2] = 4).contains("unaligned"));
    assert!(changed(|source| source.slabs[0].voxels = Voxels::Bits32(vec![0; 3])).contains("size and type"));
    assert!(changed(|source| source.info.sample_type = SampleType::F32).contains("whole number"));
    for weight_bits in [0, 17] {
        assert!(
            refusal(volume.slices(), &options(|options| options.weight_bits = weight_bits))
                .contains("1 to 16")
        );
    }
    for (size, cause) in
        [([0, 1, 1], "no voxels"), ([1 << 25, 1, 1], "along an axis"), ([1 << 24; 3], "68719476736 voxels")]
    {
        let source = Slabs { info: VolumeInfo::new(Geometry::new(size), SampleType::U8), slabs: Vec::new() };
        assert!(refusal(source, &default).contains(cause));
    }
    let progress = Progress::default();
    progress.cancel();
    assert!(matches!(
        MixtureGraph::build(&mut volume.slices(), &default, &progress),
        Err(GraphError::Cancelled(_))
    ));
}
