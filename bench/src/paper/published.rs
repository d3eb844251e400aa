//! The results of Al-Thelaya, Agus and Schneider, "The Mixture Graph", IEEE TVCG (Vis 2020), each as its own table
//! gives it. The paper's GB and MB are powers of two, as its bits per voxel show.

use crate::stand_in::{Recipe, Shape};

pub const HARDWARE: &str = "a ten-core i9-9820X and an RTX Titan";
/// The mean over its volumes. It gives no frame times.
pub const SKIPPING_SPEED_UP: f64 = 3.0;
/// What a cutoff of 3 gains over none, with max-reduction and with max-occurrence.
pub const CUTOFF_SPEED_UPS: [f64; 2] = [1.79, 2.73];
pub const WEIGHT_BITS: [u32; 6] = [4, 5, 6, 7, 8, 9];
pub const CUBE_EDGES: [i64; 5] = [16, 32, 64, 128, 256];

const MINUTE: f64 = 60.0;
const HOUR: f64 = 3600.0;
const MIB: f64 = 1.0 / 1024.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Original {
    Hippocampus,
    Neocortex,
    Polymer,
}

impl Original {
    pub const ALL: [Self; 3] = [Self::Hippocampus, Self::Neocortex, Self::Polymer];

    pub fn published(self) -> &'static Published {
        match self {
            Self::Hippocampus => &HIPPOCAMPUS,
            Self::Neocortex => &NEOCORTEX,
            Self::Polymer => &POLYMER,
        }
    }
}

/// The figures of one volume, built with max-reduction and 9 bits.
pub struct Published {
    /// The paper's size, segments and background, with a shape of ours.
    pub recipe: Recipe,
    pub million_cells: f64,
    pub levels: f64,
    pub parts_per_cell: f64,
    pub histogram_gibibytes: f64,
    pub pairs: f64,
    pub nodes: f64,
    pub gibibytes: f64,
    pub bits_per_voxel: f64,
    /// One table calls it the ℓ1 error of a round trip, and the other the largest RMSE of a bin.
    pub error: f64,
    pub depth: f64,
    pub build_seconds: f64,
    /// The time of max-occurrence over that of max-reduction.
    pub occurrence_slowdown: f64,
    /// For each of [`WEIGHT_BITS`]: nodes, GiB, seconds and the largest RMSE of a bin.
    pub sweep: [[f64; 4]; 6],
    pub cpu_palette_ms: f64,
    pub device_palette_ms: f64,
    pub table_ms: f64,
    pub table_mebibytes: Option<f64>,
    /// For each of [`CUBE_EDGES`]: fetches, percent saved, ms by footprint, ms by the naive count, and speed-up.
    pub queries: [[f64; 5]; 5],
}

const HIPPOCAMPUS: Published = Published {
    recipe: Recipe {
        size: [1178, 1125, 789],
        segments: 353,
        background: 0.5224,
        shape: Shape { slice_spacing: 1.0, strands: 750, length: 500.0, bend: 0.25, variety: 0.7 },
    },
    million_cells: 1195.0,
    levels: 12.0,
    parts_per_cell: 1.006,
    histogram_gibibytes: 9.0,
    pairs: 4_976_378.0,
    nodes: 1_034_963.0,
    gibibytes: 1.47,
    bits_per_voxel: 11.92,
    error: 0.00488,
    depth: 11.0,
    build_seconds: 3.51 * MINUTE,
    occurrence_slowdown: 2.5,
    sweep: [
        [460_210.0, 1.447, 2.21 * MINUTE, 0.17475],
        [655_225.0, 1.467, 2.51 * MINUTE, 0.09384],
        [809_324.0, 1.469, 2.75 * MINUTE, 0.04213],
        [898_406.0, 1.469, 2.92 * MINUTE, 0.02525],
        [968_962.0, 1.469, 3.21 * MINUTE, 0.01228],
        [1_029_188.0, 1.470, 3.51 * MINUTE, 0.00488],
    ],
    cpu_palette_ms: 22.7,
    device_palette_ms: 3.5,
    table_ms: 68.0,
    table_mebibytes: None,
    queries: [
        [768.6, 81.24, 0.1136, 0.4058, 3.57],
        [3920.0, 88.04, 0.3597, 1.8547, 5.16],
        [17_450.0, 93.34, 1.3577, 12.8862, 9.49],
        [73_900.0, 96.48, 6.0933, 110.5094, 18.14],
        [264_700.0, 98.42, 25.2157, 1200.0, 57.60],
    ],
};

const NEOCORTEX: Published = Published {
    recipe: Recipe {
        size: [2048, 2048, 300],
        segments: 1182,
        background: 0.2070,
        shape: Shape { slice_spacing: 7.0, strands: 2300, length: 800.0, bend: 0.25, variety: 0.7 },
    },
    million_cells: 1438.0,
    levels: 12.0,
    parts_per_cell: 1.025,
    histogram_gibibytes: 11.1,
    pairs: 23_551_565.0,
    nodes: 5_202_070.0,
    gibibytes: 2.14,
    bits_per_voxel: 14.52,
    error: 0.00523,
    depth: 22.0,
    build_seconds: 2.05 * HOUR,
    occurrence_slowdown: 2.7,
    sweep: [
        [3_286_086.0, 2.102, 90.25 * MINUTE, 0.23748],
        [3_980_659.0, 2.107, 95.36 * MINUTE, 0.10286],
        [4_441_354.0, 2.132, 102.70 * MINUTE, 0.05272],
        [4_758_860.0, 2.134, 106.37 * MINUTE, 0.02639],
        [5_038_103.0, 2.136, 116.26 * MINUTE, 0.01288],
        [5_300_258.0, 2.139, 127.20 * MINUTE, 0.00523],
    ],
    cpu_palette_ms: 129.7,
    device_palette_ms: 11.3,
    table_ms: 389.0,
    table_mebibytes: Some(251.0),
    queries: [
        [961.4, 76.53, 0.1463, 0.4015, 2.74],
        [3900.0, 87.96, 0.4091, 1.8542, 4.53],
        [12_700.0, 95.15, 1.2531, 14.5791, 11.63],
        [63_100.0, 96.99, 7.7496, 160.4324, 20.70],
        [246_800.0, 98.53, 89.5613, 2600.0, 28.98],
    ],
};

const POLYMER: Published = Published {
    recipe: Recipe {
        size: [614, 961, 600],
        segments: 15_917,
        background: 0.8634,
        shape: Shape { slice_spacing: 1.0, strands: 15_916, length: 48.0, bend: 0.0, variety: 0.15 },
    },
    million_cells: 404.7,
    levels: 11.0,
    parts_per_cell: 1.021,
    histogram_gibibytes: 3.1,
    pairs: 184_642_703.0,
    nodes: 1_930_257.0,
    gibibytes: 0.707,
    bits_per_voxel: 17.16,
    error: 0.00493,
    depth: 26.0,
    build_seconds: 82.3 * HOUR,
    occurrence_slowdown: 2.7,
    sweep: [
        [1_071_148.0, 713.6 * MIB, 71.6 * HOUR, 0.18248],
        [1_315_833.0, 718.3 * MIB, 73.2 * HOUR, 0.07603],
        [1_519_865.0, 721.5 * MIB, 76.6 * HOUR, 0.04066],
        [1_684_252.0, 722.6 * MIB, 79.5 * HOUR, 0.01932],
        [1_812_057.0, 723.1 * MIB, 80.7 * HOUR, 0.01001],
        [1_930_257.0, 724.0 * MIB, 82.3 * HOUR, 0.00493],
    ],
    cpu_palette_ms: 57.0,
    device_palette_ms: 12.1,
    table_ms: 171.0,
    table_mebibytes: None,
    queries: [
        [925.7, 77.40, 0.1344, 0.4359, 3.24],
        [3900.0, 88.09, 0.3912, 2.4141, 6.17],
        [17_900.0, 93.15, 2.1309, 29.5320, 13.86],
        [69_400.0, 96.69, 15.8873, 652.8276, 41.09],
        [289_600.0, 98.27, 393.9230, 70_500.0, 178.95],
    ],
};

#[cfg(test)]
mod tests {
    use super::*;

    /// The paper's tables say several things twice, which exposes a slip in copying them.
    #[test]
    fn the_figures_agree_with_each_other() {
        let near = |a: f64, b: f64, share: f64| assert!((a / b - 1.0).abs() < share, "{a} against {b}");
        for paper in Original::ALL.map(Original::published) {
            let voxels = paper.recipe.size.iter().product::<u64>() as f64;
            near(voxels * 8.0 / 7.0, paper.million_cells * 1e6, 0.001);
            near(voxels * paper.bits_per_voxel / 8.0, paper.gibibytes * f64::from(1 << 30), 0.015);
            near(paper.sweep[5][0], paper.nodes, 0.02);
            near(paper.sweep[5][2], paper.build_seconds, 0.04);
            for ([fetches, saved, ..], edge) in paper.queries.into_iter().zip(CUBE_EDGES) {
                near(fetches, (1.0 - saved / 100.0) * edge.pow(3) as f64, 0.015);
            }
        }
    }
}
