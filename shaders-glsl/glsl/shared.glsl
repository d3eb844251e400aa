// Generated from src/shared.rs, which documents these.
const uint LINE_GROUP = 256;
const uint TILE_EDGE = 8;
const uint MAX_LEVELS = 32;
const uint FORMAT_FLAT = 256;
const float PALETTE_SCALE = 1024.0;
const uint ENTRY_VISIBLE = 2147483648;
const uint ENTRY_HIGHLIGHTED = 32768;
const uint FIRST_FLAT_LEVEL = 2;
const uint GRID_LEVEL = 3;
const uint GRID_REACH = 12;
const uint QUEUE_TEXELS = 3;
const float MIN_TRANSMITTANCE = 0.0009765625;
const uint STEP_CELLS = 0;
const uint STEP_FIXED = 1;
const uint STEP_SCALED = 2;
const uint SHADE_NONE = 0;
const uint SHADE_LOCAL = 1;
const uint SHADE_NORMALS = 2;
const uint SHADE_FULL = 3;
const uint SHOW_COLOR = 0;
const uint SHOW_LEVEL = 1;
const uint SHOW_STEPS = 2;

struct LevelInfo {
    uvec3 size;
    uint node_bits;
    uvec2 words;
    uint first_node;
    uint format;
};

struct PaletteStage {
    uvec2 records;
    uvec2 palette;
    uvec2 first_bit;
    uint first_node;
    uint count;
    uint input_bits;
    uint weight_bits;
};

struct GridPass {
    uvec3 size;
    uint axis;
    uvec2 palette;
};

struct Frame {
    vec3 origin;
    float footprint;
    vec3 origin_dx;
    float footprint_slope;
    vec3 origin_dy;
    float tangent_per_pixel;
    vec3 direction;
    float jitter;
    vec3 direction_dx;
    uint sample_index;
    vec3 direction_dy;
    uint top_level;
    vec3 clip_low;
    uint plane_count;
    vec3 clip_high;
    uint queue_length;
    vec4 planes[8];
    vec4 view_from_normal[3];
    vec3 light;
    float ambient;
    vec3 light_in_voxels;
    float diffuse;
    vec3 backward;
    float specular;
    vec3 sideways;
    float shininess;
    vec4 slice_plane;
    vec4 background;
    uvec2 first_pixel;
    uvec2 end_pixel;
    uvec2 palette;
    uvec2 light_palette;
    vec2 pixel_offset;
    float coarsening;
    uint source_count;
};

struct Counters {
    uvec2 fetches;
    uint rays;
    uint unfinished;
};

layout(constant_id = 0) const uint STEPPING = 0;
layout(constant_id = 1) const uint SHADING = 0;
layout(constant_id = 2) const uint SHOWING = 0;
layout(constant_id = 3) const bool LINEAR = false;
layout(constant_id = 4) const bool SKIPPING = false;
layout(constant_id = 5) const bool ALIGNED_VOXELS = false;
layout(constant_id = 6) const bool FLAT_ABOVE = false;
layout(constant_id = 7) const bool COARSENING = false;
layout(constant_id = 8) const bool CUTTING = false;
layout(constant_id = 9) const bool SLICING = false;
layout(constant_id = 10) const bool ACCUMULATING = false;
layout(constant_id = 11) const bool QUEUEING = false;
layout(constant_id = 12) const bool RESUMING = false;
layout(constant_id = 13) const bool MARKING = false;
layout(constant_id = 14) const bool COUNTING = false;
layout(constant_id = 15) const bool TRAINED_WEIGHTS = false;
layout(constant_id = 16) const bool WIDE_RECORDS = false;
