// Leaps over samples that are certain to be invisible, which leaves the picture as it is.
#ifndef SKIPPING_GLSL
#define SKIPPING_GLSL
#include "grid.glsl"
#include "lod.glsl"

WORDS(skip_grid);
WORDS(mask_slots);
WORDS(masks);

// The samples that one look at the masks can pass.
const uint MASKED_RUN = 6;
// Up to a share of 0.3 of visible voxels, `steepening` leaves no opacity. The rest allows for rounding.
const float CLEAR_SHARE = 0.28;
const uint CHILD_LEVEL = GRID_LEVEL - 1;
const int CHILD_EDGE = 1 << CHILD_LEVEL;
// How far an entry of the grid reaches into the next cells.
const int OVERLAP = STEPPING == STEP_CELLS && !PAGED ? 0 : CHILD_EDGE;

int grid_index(ivec3 cell) {
    ivec3 size = ivec3(level_size(GRID_LEVEL));
    return (cell.z * size.y + cell.y) * size.x + cell.x;
}

uint grid_entry(ivec3 cell) {
    fetches++;
    return imageLoad(skip_grid, grid_index(cell)).x;
}

// Where an entry has the distance for this ray.
int octant_shift(Ray ray) {
    ivec3 rising = ~floatBitsToInt(ray.direction) >> 31;
    return (rising.x & 4) | (rising.y & 8) | (rising.z & 16);
}

int coarsest_edge(Span span) {
    return 1 << coarse_level(span);
}

// Whether the `entry` of a `cell` of the grid shows nothing visible from `first` up to `end`, and the largest box that it shows
// so. `is_small` vouches that they lie within the grid's cell of `first` and the children next to that.
bool box_in_entry(bool is_small, Ray ray, uint entry, ivec3 cell, ivec3 first, ivec3 end, out ivec3 low, out ivec3 high) {
    bvec3 rising = rises(ray);
    bool is_empty;
    if (has_distances(entry)) {
        int distance = int(entry >> octant_shift(ray) & 15);
        low = mix(cell + 1 - distance, cell, rising) << GRID_LEVEL;
        high = (mix(cell + 1, cell + distance, rising) << GRID_LEVEL) + OVERLAP;
        is_empty = is_small || (all(lessThanEqual(low, first)) && all(lessThanEqual(end, high)));
    } else {
        low = first & -CHILD_EDGE;
        high = (end + CHILD_EDGE - 1) & -CHILD_EDGE;
        ivec3 from = first >> CHILD_LEVEL & 1, to = ((end - 1) >> CHILD_LEVEL) - 2 * (first >> GRID_LEVEL);
        uvec3 bits = uvec3(1) << (from * ivec3(1, 3, 9)) | uvec3(1) << (min(to, 2) * ivec3(1, 3, 9));
        // Up to three children in a row: the first, the last, and any between them.
        if (!is_small) bits |= mix(uvec3(0), uvec3(2, 8, 512), greaterThan(to - from, ivec3(1)));
        bool is_here = is_small || (cell == first >> GRID_LEVEL && all(lessThanEqual(to, ivec3(1 + OVERLAP / CHILD_EDGE))));
        is_empty = is_here && (entry & (bits.x * bits.y * bits.z)) == 0;
    }
    return is_empty;
}

// The same in the grid of a whole graph.
bool box_in_grid(bool is_small, Ray ray, ivec3 first, ivec3 end, out ivec3 low, out ivec3 high) {
    // A cube of cells starts at the rearmost one.
    ivec3 cell = (is_small ? first : mix(min(max(first, end - 1 - OVERLAP), ivec3(frame.voxels) - 1), first, rises(ray))) >> GRID_LEVEL;
    return box_in_entry(is_small, ray, grid_entry(cell), cell, first, end, low, high);
}

// A paged graph has a grid for each level, which is to that level what the whole graph's is to the voxels. A ray uses the
// grid of the level that it draws, and two coarser ones this far apart.
const uint GRID_SPACING = 3, COARSEST_GRID = 2 * GRID_SPACING;
// How far above its level the ray asks next. It moves down where a grid shows something, and up after a long leap.
// While pages are missing it looks higher still, by ONE_LIFT for each level, and the first grid that is there has the last word.
uint grid_height = COARSEST_GRID;
const uint ONE_LIFT = 256;

// As `box_in_entry`, in one grid of a page. It `asks_again` if another grid may know better. The caller's loop does that,
// since one more loop would take more scalar registers than AMD's GPUs have.
bool box_in_pages(uint level, Ray ray, ivec3 first, ivec3 end, out ivec3 low, out ivec3 high, out bool asks_again) {
    uint height = grid_height % ONE_LIFT, lift = grid_height / ONE_LIFT;
    uint top = frame.top_level - CHILD_LEVEL, scale = min(level + height + lift, top);
    LevelInfo children = level_info(scale + CHILD_LEVEL);
    ivec3 from = first >> scale, to = (end - 1 >> scale) + 1, cell = from >> GRID_LEVEL;
    uint key = page_key(children, uvec3(2 * cell)), page = page_entry(children, key);
    note_page(key, page, lift == 0);
    fetches++;
    uint entry = imageLoad(skip_grid, int((page >> 3) + place_in_cube(uvec3(cell), PAGE_BITS - GRID_LEVEL))).x;
    // Only a level above the coarsest grid can have a box that is not small.
    bool is_empty = box_in_entry(true, ray, entry, cell, from, to, low, high) && !is_missing(page) && level <= top;
    bool is_long = is_empty && high.x - low.x > 1 << PAGE_BITS - 1;
    low <<= scale;
    high <<= scale;
    bool climbs = is_missing(page) && scale < top, descends = !is_empty && lift == 0 && !is_missing(page) && scale > level;
    height = descends ? (scale - level - 1) / GRID_SPACING * GRID_SPACING : min(height + (is_long ? GRID_SPACING : 0), COARSEST_GRID);
    grid_height = climbs ? grid_height + ONE_LIFT : height;
    asks_again = climbs || descends;
    return is_empty;
}

// Finds a box with nothing visible that holds the voxels from `first` up to `end`, which are whole cells of `level`, and
// gives the planes by which the ray leaves it. The box is of such cells too. In a paged graph they are at most two each way.
bool empty_box(bool is_small, uint level, Ray ray, ivec3 first, ivec3 end, out ivec3 exits, out bool asks_again) {
    ivec3 low, high;
    bool is_empty;
    asks_again = false;
    if (PAGED) is_empty = box_in_pages(level, ray, first, end, low, high, asks_again);
    else is_empty = box_in_grid(is_small, ray, first, end, low, high);
    exits = mix(low + (1 << level) - 1, high, rises(ray)) & -(1 << level);
    return is_empty;
}

// Moves t to the far face of an empty box that the ray is in, and tells whether another leap may follow.
bool leap_over_cells(Ray ray, Span span, inout float t) {
    int edge = coarsest_edge(span);
    if (PAGED) {
        ivec3 first = voxel_after(ray, t) & -edge, exits;
        bool asks_again, is_empty = empty_box(true, coarse_level(span), ray, first, first + edge, exits, asks_again);
        float exit = first_crossing(ray, vec3(exits));
        bool leaps = is_empty && exit > t;
        t = leaps ? min(exit, span.end) : t;
        return asks_again || leaps && exit < span.end;
    }
    // Every ray rises along all axes once coordinates are XORed with this.
    ivec3 mirror = floatBitsToInt(ray.direction) >> 31;
    // The box starts at the rearmost voxel of the span's cell, and ends with the last such cell that it holds whole.
    ivec3 rear = voxel_after(ray, t);
    if (!ALIGNED_VOXELS) rear = min(((rear ^ mirror) & -edge) ^ mirror, ivec3(frame.voxels) - 1);
    ivec3 child = rear >> CHILD_LEVEL & 1;
    uint entry = grid_entry(rear >> GRID_LEVEL);
    bool is_far = has_distances(entry);
    uint found = entry >> (is_far ? octant_shift(ray) : child.x + 3 * child.y + 9 * child.z);
    int reach = int(is_far ? (found & 15) << GRID_LEVEL : (~found & 1) << CHILD_LEVEL);
    ivec3 exits = (((rear ^ mirror) & (is_far ? -2 * CHILD_EDGE : -CHILD_EDGE)) + reach) & -edge;
    float exit = first_crossing(ray, vec3((exits ^ mirror) - mirror));
    bool leaps = reach > 0 && exit > t;
    // Boxes are made of children, so they hold for all bands whose cells are no larger.
    float end = min(ray.leave, band_end(max(span.band, 2 * CHILD_LEVEL)));
    t = leaps ? min(exit, end) : t;
    return leaps && exit < end;
}

// When a box of `radius` around the ray's point first sticks out of `exits`.
float leaving_time(Ray ray, ivec3 exits, vec3 radius) {
    bvec3 is_still = equal(ray.direction, vec3(0));
    return least_of((vec3(exits) - mix(ray.origin + sign(ray.direction) * radius, vec3(-1e7), is_still)) * inverse_of(ray));
}

// The first voxel that the filter of a step's sample reads, and the sample's place in that filter. It tells whether the clip
// box leaves the filter where it is.
bool find_filter(Ray ray, Span span, uint level, float index, out ivec3 first, out vec3 within) {
    vec3 point = point_at(ray, sample_time(span, step_bounds(span, index)));
    ivec3 corner = LINEAR ? filter_corner(level, point, within) : ivec3(point) >> level, kept = kept_cell(level, corner);
    first = kept << level;
    return kept == corner;
}

// No step of a span has an index above this.
float end_index(Span span) {
    return (span.end - span.start) * (1.0 / span.step) + 1.0;
}

// Moves a step's index past the samples whose filter stays inside an empty box, and tells whether another leap may follow.
// `is_small` vouches that the span is of level 0. A ray that `walks` with the smooth filter has an index with a fraction,
// and lands just inside the next cell.
bool leap_over_samples(bool is_small, bool walks, Ray ray, Span span, inout float index) {
    uint level = is_small ? 0 : coarse_level(span);
    int edge = 1 << level;
    vec3 within;
    ivec3 first, exits;
    find_filter(ray, span, level, index, first, within);
    bool asks_again, leaps = empty_box(is_small, level, ray, first, first + (LINEAR ? 2 : 1) * edge, exits, asks_again);
    // The margin allows for rounding.
    vec3 radius = (LINEAR ? 0.5 * float(edge) : 0.0) + (walks ? -1.0 : 1.0) * (0.002 + 1e-6 * (2.0 * abs(ray.origin) + vec3(frame.voxels)));
    float next = (leaving_time(ray, exits, radius) - span.start) * (1.0 / span.step) - span.phase;
    next = min(next, end_index(span));
    if (walks) leaps = leaps && next > index;
    index = !leaps ? index : walks ? next : max(index + 1.0, ceil(next));
    return (leaps || asks_again) && span.start + index * span.step < span.end;
}

// The linear filter's share of visible voxels, from two layers of a mask whose first bits are the filter's first voxels.
float visible_share(uvec2 layers, vec3 weights) {
    vec4 columns = mix(vec4(ivec4(layers.x) >> ivec4(0, 1, 5, 6) & 1), vec4(ivec4(layers.y) >> ivec4(0, 1, 5, 6) & 1), weights.z);
    vec2 row = mix(columns.xy, columns.zw, weights.y);
    return mix(row.x, row.y, weights.x);
}

// Moves a step's index past the samples of level 0 that the masks show to have no opacity, and tells whether there were any.
// See masks.comp.
bool leap_by_masks(Ray ray, Span span, bool wanted, inout float index) {
    vec3 within;
    ivec3 first;
    bool is_inside = find_filter(ray, span, 0, index, first, within);
    fetches += uint(wanted);
    uint slot = imageLoad(mask_slots, grid_index(first >> GRID_LEVEL)).x;
    // Five layers hold all that is read from a box of 4 × 4 × 4 voxels.
    int word = int(min(slot, frame.mask_count - 1) * MASK_WORDS) + 4 * (first.z & 4) + (first.y >> 1 & 2) + (first.x >> 2 & 1);
    uint layers[5];
    [[unroll]] for (int z = 0; z < 5; z++) layers[z] = imageLoad(masks, word + 4 * z).x;

    // Only the first sample is sure where the filter meets the clip box, or the span's last step, which may be short.
    uint run = is_inside && index + float(MASKED_RUN + 2) < end_index(span) ? MASKED_RUN : 1;
    uint stops = wanted && slot < frame.mask_count ? 1u << run : 1;
    // The clip box changes the filter's weights, so near it any visible voxel counts.
    bool is_unclipped = is_inside && kept_cell(0, first & ~3) == (first & ~3) && kept_cell(0, (first | 3) + 1) == (first | 3) + 1;
    vec3 start = vec3(first & 3) + within, stride = span.step * ray.direction;
    [[unroll]] for (uint i = 0; i < MASKED_RUN; i++) {
        vec3 point = start + float(i) * stride;
        ivec3 place = i == 0 ? first & 3 : ivec3(floor(point));
        uvec3 three = (place.z & 2) == 0 ? uvec3(layers[0], layers[1], layers[2]) : uvec3(layers[2], layers[3], layers[4]);
        uvec2 two = ((place.z & 1) == 0 ? three.xy : three.yz) >> (place.x + 5 * place.y & 31);
        float share = visible_share(two, is_unclipped ? point - vec3(place) : vec3(0.5));
        stops |= uint(((place.x | place.y | place.z) & ~3) != 0 || share > (is_unclipped ? CLEAR_SHARE : 0.0)) << i;
    }
    index += float(findLSB(stops));
    return (stops & 1) == 0;
}

#endif
