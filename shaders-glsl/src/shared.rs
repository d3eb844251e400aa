//! What the host and the shaders agree on. Voxel space has voxel `i` between `i` and `i + 1`.

use glam::{UVec2, UVec3, Vec2, Vec3, Vec4};

crate::declare::shared! {
    constants {
        /// Invocations per workgroup of the passes over nodes and grid cells.
        const LINE_GROUP: u32 = 256;
        /// Pixels along each edge of a workgroup of the passes over pixels.
        const TILE_EDGE: u32 = 8;
        /// The level table holds this many levels of labels, then as many of normals.
        const MAX_LEVELS: u32 = 32;
        /// Set in [`LevelInfo::format`] for a level with one fixed rate.
        const FORMAT_FLAT: u32 = 256;
        /// A palette entry is four half floats times this, which keeps faint colours clear of denormals.
        const PALETTE_SCALE: f32 = 1024.0;
        /// In an entry's second word, as the sign of alpha: some segment in the mixture is visible.
        const ENTRY_VISIBLE: u32 = 1 << 31;
        /// In an entry's second word, as the sign of blue: some segment in the mixture is highlighted.
        const ENTRY_HIGHLIGHTED: u32 = 1 << 15;
        /// Lighting mostly samples this level and coarser ones, and is faster where they are flat.
        const FIRST_FLAT_LEVEL: u32 = 2;
        /// The level whose cells the skip grid has.
        const GRID_LEVEL: u32 = 3;
        /// The longest distance, in its cells, that the skip grid records.
        const GRID_REACH: u32 = 12;
        /// The texels of four words that a suspended ray takes.
        const QUEUE_TEXELS: u32 = 3;
        /// A ray ends once less than this share of light gets through.
        const MIN_TRANSMITTANCE: f32 = 1.0 / 1024.0;
        /// Rays go from cell face to cell face.
        const STEP_CELLS: u32 = 0;
        /// Rays take samples half a voxel apart.
        const STEP_FIXED: u32 = 1;
        /// Rays take samples half a cell apart.
        const STEP_SCALED: u32 = 2;
        /// Plain colours.
        const SHADE_NONE: u32 = 0;
        /// Gradients and local occlusion.
        const SHADE_LOCAL: u32 = 1;
        /// Light from the graph of normals.
        const SHADE_NORMALS: u32 = 2;
        /// Gradients, wide occlusion and shadows.
        const SHADE_FULL: u32 = 3;
        /// The picture shows the volume.
        const SHOW_COLOR: u32 = 0;
        /// The picture shows the level at which each ray ended.
        const SHOW_LEVEL: u32 = 1;
        /// The picture shows how many steps each ray took.
        const SHOW_STEPS: u32 = 2;
    }

    /// Where one level's bits are, and how they are packed.
    struct LevelInfo {
        /// Cells along each axis.
        size: UVec3,
        /// The width of a stored node.
        node_bits: u32,
        /// The address of its words, or their offset in the bound buffer.
        words: UVec2,
        /// Added to each stored node.
        first_node: u32,
        /// The shift of payload offsets, and [`FORMAT_FLAT`].
        format: u32,
    }

    /// One dispatch of the palette pass.
    struct PaletteStage {
        /// The address of the packed nodes, or 0 if they are bound.
        records: UVec2,
        /// The palette's address, or 0 if it is bound.
        palette: UVec2,
        /// The bit address of the stage's first record.
        first_bit: UVec2,
        /// The stage's first node.
        first_node: u32,
        /// Its number of nodes.
        count: u32,
        /// The width of each input.
        input_bits: u32,
        /// The width of a weight code.
        weight_bits: u32,
    }

    /// One dispatch over the skip grid.
    struct GridPass {
        /// The grid's cells along each axis.
        size: UVec3,
        /// The axis along which distances spread.
        axis: u32,
        /// The palette's address, or 0 if it is bound.
        palette: UVec2,
    }

    /// One ray through each pixel. A ray is `origin + t * direction` in voxel space, where `t` is depth in
    /// shortest voxel edges. Both vectors are linear in the position relative to the picture's centre.
    struct Frame {
        /// The central ray's origin.
        origin: Vec3,
        /// A sample's footprint in voxels at `t = 0`.
        footprint: f32,
        /// The origin's change per pixel to the right.
        origin_dx: Vec3,
        /// The footprint's growth with `t`.
        footprint_slope: f32,
        /// The origin's change per pixel down.
        origin_dy: Vec3,
        /// The tangent of a ray's angle to the central one, per pixel between them.
        tangent_per_pixel: f32,
        /// The central ray's direction.
        direction: Vec3,
        /// Where in its step a sample lies, from 0 to 1.
        jitter: f32,
        /// The direction's change per pixel to the right.
        direction_dx: Vec3,
        /// How many samples are summed already.
        sample_index: u32,
        /// The direction's change per pixel down.
        direction_dy: Vec3,
        /// The coarsest level.
        top_level: u32,
        /// The low corner of the box that is drawn.
        clip_low: Vec3,
        /// How many of `planes` count.
        plane_count: u32,
        /// The high corner of the box that is drawn.
        clip_high: Vec3,
        /// How many rays the queue has room for, or holds when they resume.
        queue_length: u32,
        /// Unit normals and offsets; what lies on the positive side is cut away.
        planes: [Vec4; 8],
        /// The columns of the matrix that takes a normal from voxel space to the camera's frame.
        view_from_normal: [Vec4; 3],
        /// The unit vector towards the light in the camera's frame.
        light: Vec3,
        /// The strength of ambient light.
        ambient: f32,
        /// The unit vector towards the light in voxel space.
        light_in_voxels: Vec3,
        /// The strength of diffuse light.
        diffuse: f32,
        /// The unit vector against the central ray.
        backward: Vec3,
        /// The strength of highlights.
        specular: f32,
        /// A unit vector at right angles to `backward`.
        sideways: Vec3,
        /// The exponent of highlights.
        shininess: f32,
        /// The slice, as a plane like those in `planes`.
        slice_plane: Vec4,
        /// Premultiplied, in linear light.
        background: Vec4,
        /// The first pixel that the volume may cover.
        first_pixel: UVec2,
        /// The pixel after the last such.
        end_pixel: UVec2,
        /// The address of the colours' palette, or 0 if it is bound.
        palette: UVec2,
        /// The same for the palette of light.
        light_palette: UVec2,
        /// Added to a pixel's index, this gives its ray's position relative to the picture's centre.
        pixel_offset: Vec2,
        /// A ray moves up to cells of edge `e` once its transmittance is below this times its footprint over `e`.
        coarsening: f32,
        /// The nodes below this are segments, not mixtures.
        source_count: u32,
    }

    /// What the rays of one dispatch report.
    struct Counters {
        /// The low and high word of the number of cells and grid entries fetched, if they are counted.
        fetches: UVec2,
        /// Rays that met the volume, if fetches are counted.
        rays: u32,
        /// Rays that used up their share of work and wait in the queue.
        unfinished: u32,
    }

    specialize
    /// The switches that make a variant of a shader.
    Variant {
        /// One of the `STEP_` constants.
        stepping: u32,
        /// One of the `SHADE_` constants.
        shading: u32,
        /// One of the `SHOW_` constants.
        showing: u32,
        /// Interpolate colours. It needs samples, not cell faces.
        linear: bool,
        /// Leap by the skip grid.
        skipping: bool,
        /// Every footprint calls for level 0 alone, and that has bricks whose fields never straddle words.
        aligned_voxels: bool,
        /// The levels from [`FIRST_FLAT_LEVEL`] up exist and are flat.
        flat_above: bool,
        /// Rays move to coarser levels as they fade.
        coarsening: bool,
        /// There are clip planes.
        cutting: bool,
        /// Draw one slice.
        slicing: bool,
        /// Add to the sums of earlier samples.
        accumulating: bool,
        /// There is a queue to put suspended rays in. Without one they are only counted.
        queueing: bool,
        /// Go on with the queue's rays instead of starting new ones.
        resuming: bool,
        /// Mark the pixels that show a highlighted segment.
        marking: bool,
        /// Count rays and fetches.
        counting: bool,
        /// The palette pass looks weights up in a codebook.
        trained_weights: bool,
        /// The palette pass meets records of more than 64 bits.
        wide_records: bool,
    }
}
