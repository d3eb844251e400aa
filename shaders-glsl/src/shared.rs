//! What the host and the shaders agree on. Voxel space has voxel `i` between `i` and `i + 1`.

use glam::{UVec2, UVec3, UVec4, Vec2, Vec3, Vec4};

crate::declare::shared! {
    constants {
        /// Invocations per workgroup of the passes over nodes and grid cells.
        const LINE_GROUP: u32 = 256;
        /// Pixels along each edge of a tile.
        const TILE_EDGE: u32 = 8;
        /// Invocations per workgroup of the passes over pixels and rays.
        const TILE_PIXELS: u32 = TILE_EDGE * TILE_EDGE;
        /// Tiles along each edge of a block.
        const BLOCK_TILES: u32 = 4;
        /// The level table holds this many levels.
        const MAX_LEVELS: u32 = 32;
        /// Set in [`LevelInfo::format`] for a level with one fixed rate.
        const FORMAT_FLAT: u32 = 256;
        /// A palette entry is four half floats times this, which keeps faint colours clear of denormals.
        const PALETTE_SCALE: f32 = 1024.0;
        /// In an entry's second word, as the sign of alpha: some segment in the mixture is visible.
        const ENTRY_VISIBLE: u32 = 1 << 31;
        /// In an entry's second word, as the sign of blue: some segment in the mixture is highlighted.
        const ENTRY_HIGHLIGHTED: u32 = 1 << 15;
        /// The grid of opacities has this level and the coarser ones.
        const OPACITY_LEVEL: u32 = 2;
        /// The level whose cells the skip grid has.
        const GRID_LEVEL: u32 = 3;
        /// The longest distance, in its cells, that the skip grid records.
        const GRID_REACH: u32 = 12;
        /// The words of one cell's mask of voxels.
        const MASK_WORDS: u32 = 36;
        /// The masks that one workgroup makes.
        const MASKS_PER_GROUP: u32 = 14;
        /// From this level on, a page has one word for each cell. Finer ones have bricks.
        const FLAT_PAGE_LEVEL: u32 = 2;
        /// The word at which the page table's directory of level 0 starts.
        const FIRST_DIRECTORY: u32 = 512;
        /// In an entry of the page table: rays that meet the page tell the host.
        const PAGE_REPORTED: u32 = 1;
        /// How many missing pages can be reported at a time, and as many watched ones.
        const REQUEST_SLOTS: u32 = 1 << 16;
        /// Invocations per workgroup of the palette pass of pages.
        const PAGE_GROUP: u32 = 64;
        /// The texels of four words that a waiting ray takes.
        const PATH_TEXELS: u32 = 3;
        /// The most queues that the rays of a batch pass through in one submission.
        const MOST_QUEUES: u32 = 32;
        /// A segment is faint up to this alpha. Faint matter has no surfaces, and can be drawn as haze.
        const FAINT_ALPHA: f32 = 0.03;
        /// In a pixel's notes: it shows a highlighted segment.
        const NOTE_HIGHLIGHTED: u32 = 1;
        /// In a pixel's notes: its first ray went beyond [`Frame::fine_depth`].
        const NOTE_COARSE: u32 = 2;
        /// These bits of a pixel's notes tell how near it is to highlighted ones.
        const NOTE_NEARNESS: u32 = 0x7c;
        /// With the linear filter, touching segments show their relief where a pixel is narrower than this many voxels.
        const RELIEF_PIXEL: f32 = 0.2;
        /// The words that describe one face; see `image.glsl`.
        const FACE_WORDS: u32 = 16;
        /// Labels are read this many voxels behind a cut, so that one along a voxel's face shows what is kept.
        const CUT_DEPTH: f32 = 0.02;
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
        /// Path tracing.
        const SHADE_TRACED: u32 = 4;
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
        /// Which level it is.
        number: u32,
        /// In a paged graph, the word at which its directory starts.
        directory: u32,
        /// It fills the last vector.
        padding: u32,
        /// Where it starts in the grid of opacities, if that has it.
        first_opacity_word: u32,
    }

    /// One dispatch of the palette pass.
    struct PaletteStage {
        /// The address of the packed nodes, or 0 if they are bound.
        records: UVec2,
        /// The palette's address, or 0 if it is bound.
        palette: UVec2,
        /// The word in which the stage's first record starts.
        first_word: u32,
        /// The bit of that word at which it starts.
        first_bit: u32,
        /// The stage's first node.
        first_node: u32,
        /// Its number of nodes.
        count: u32,
        /// The width of each input.
        input_bits: u32,
        /// The width of a weight code.
        weight_bits: u32,
    }

    /// One dispatch over a grid that is derived from a palette.
    struct GridPass {
        /// The grid's items along each axis.
        size: UVec3,
        /// The axis along which distances spread, the level of opacities, or how many masks there is room for.
        number: u32,
        /// The palette's address, or 0 if it is bound.
        palette: UVec2,
        /// The same for the grid of opacities.
        opacities: UVec2,
        /// In a paged graph the grid is that of one page, and there are so many pages.
        pages: u32,
    }

    /// One batch of rays. A ray is `origin + t * direction` in voxel space, where `t` is depth in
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
        /// How many waiting rays there is room for.
        slots: u32,
        /// The volume's size.
        voxels: UVec3,
        /// The nodes below this are segments, not mixtures.
        source_count: u32,
        /// The first voxel that the box touches.
        first_kept: UVec3,
        /// How many masks of voxels there is room for.
        mask_count: u32,
        /// The last voxel that the box touches.
        last_kept: UVec3,
        /// The greatest `t` in the box.
        depth: f32,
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
        /// The unit vector between the light and the eye in the camera's frame.
        halfway: Vec3,
        /// Matter has surfaces only where its opacity per cell exceeds this.
        least_surface: f32,
        /// The slice, as a plane like those in `planes`.
        slice_plane: Vec4,
        /// Premultiplied, in linear light.
        background: Vec4,
        /// The first pixel that the volume may cover.
        first_pixel: UVec2,
        /// The pixel after the last such.
        end_pixel: UVec2,
        /// The blocks of the rectangle that the batch is part of, along x and y.
        blocks: UVec2,
        /// The batch's first tile, or its first workgroup in the list of chosen pixels.
        first_group: u32,
        /// The invocations that the batch has.
        items: u32,
        /// The address of the palette of solid matter, or 0 if it is bound.
        palette: UVec2,
        /// The same for the palette of faint matter.
        faint_palette: UVec2,
        /// The same for the palette of light.
        light_palette: UVec2,
        /// The picture's centre, in pixels from the target's corner.
        centre: Vec2,
        /// Where in its pixel a ray lies, from 0 to 1.
        sample_offset: Vec2,
        /// A ray moves up to cells of edge `e` once its transmittance is below this times its footprint over `e`.
        coarsening: f32,
        /// The pixels from one shared haze ray to the next.
        haze_spacing: f32,
        /// Haze has the coarsest cells that are no wider than this times that spacing times a sample's footprint.
        haze_scale: f32,
        /// From one block that is taken to the next. It has no factor in common with their number.
        block_stride: u32,
        /// The address of the grid of opacities, or 0 if it is bound.
        opacities: UVec2,
        /// How many pixels each list of chosen ones has room for.
        list_room: u32,
        /// The picture's samples.
        samples: u32,
        /// Up to this `t`, pixels are so narrow that nothing visible fits between their rays.
        fine_depth: f32,
        /// A ray ends once it has missed so many pages.
        most_misses: u32,
        /// The address of a paged graph's words, or 0 if they are bound.
        pages: UVec2,
        /// The address of the palette of glass, or 0 if it is bound.
        glass_palette: UVec2,
        /// The voxels from one point of the smooth filter's lattice to the next.
        stride: UVec3,
        /// The sine of the light's angular radius.
        spread: f32,
        /// How many of those points a segment's own normal is taken over, each way.
        reach: Vec3,
        /// The width of a border's line in pixels.
        line_width: f32,
        /// A pixel's width in voxels at `t = 0`, and its growth with `t`.
        pixel_width: Vec2,
        /// The address of the palette that slices show, or 0 if it is bound.
        sliced_palette: UVec2,
        /// The image's value that is black, and one over the distance from there to white.
        window: Vec2,
        /// The opacity of the labels over the image.
        label_opacity: f32,
        /// How many faces show the image.
        face_count: u32,
        /// How many segments there are.
        segment_count: u32,
        /// It fills the last vector.
        filler: u32,
        /// So does this.
        padding: UVec2,
    }

    /// What the passes of one submission count.
    struct Counters {
        /// For each queue, the workgroups of a dispatch over it along x, y and z, and its length.
        queues: [UVec4; MOST_QUEUES as usize],
        /// The workgroups of a dispatch over the tiles with solid matter, and over those without.
        tiles: [UVec4; 2],
        /// The lengths of the lists of pixels that get further samples. Unless some are spared, all share the first list.
        chosen: UVec3,
        /// Rays that met the volume, if fetches are counted.
        rays: u32,
        /// The low and high word of the number of cells and grid entries fetched, if they are counted.
        fetches: UVec2,
        /// It fills the last vector.
        padding: UVec2,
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
        /// In a paged graph, a page of level 0 has 2^this cells along each edge.
        page_bits: u32,
        /// The graph is paged.
        paged: bool,
        /// Interpolate colours. It needs samples, not cell faces.
        linear: bool,
        /// With that, level 0 has the smooth filter.
        smooth: bool,
        /// Its lattice leaves out voxels.
        strided: bool,
        /// Some surfaces get the normal of their own segment.
        relief: bool,
        /// A line shows where segments meet.
        borders: bool,
        /// There is a shell of glass.
        glassy: bool,
        /// Segments count as their groups.
        grouped: bool,
        /// An image shows in the slice, or on the faces that clipping cuts.
        imaged: bool,
        /// It is on those faces.
        on_cuts: bool,
        /// It has red, green and blue.
        colored_image: bool,
        /// The labels over it are outlines.
        contoured: bool,
        /// Highlighted segments have a line around them.
        outlined: bool,
        /// Leap over hidden space between solid matter.
        skipping: bool,
        /// The same for faint matter.
        skipping_haze: bool,
        /// Leap over single samples too, by the masks of voxels.
        masked: bool,
        /// Every voxel is opaque.
        filled: bool,
        /// There is matter that is not drawn as haze.
        solid: bool,
        /// Some of that is translucent.
        translucent: bool,
        /// Faint matter is drawn as haze.
        hazy: bool,
        /// Every footprint calls for level 0 alone, and that has bricks whose fields never straddle words.
        aligned_voxels: bool,
        /// The levels from [`OPACITY_LEVEL`] up exist and are flat.
        flat_above: bool,
        /// Rays move to coarser levels as they fade.
        coarsening: bool,
        /// There are clip planes.
        cutting: bool,
        /// There is more than one sample.
        accumulating: bool,
        /// This is a sample after the first, for a list of chosen pixels.
        further: bool,
        /// Go on with a queue's rays instead of starting new ones.
        resuming: bool,
        /// The first sample leaves notes on each pixel.
        noting: bool,
        /// Only some pixels are chosen for further samples, which take the first one's light on the same surface.
        sparing: bool,
        /// Count rays and fetches.
        counting: bool,
        /// The palette pass looks weights up in a codebook.
        trained_weights: bool,
        /// The palette pass meets records of more than 64 bits.
        wide_records: bool,
    }
}
