// Leaps over samples that are certain to be invisible, which leaves the picture as it is.

layout(binding = 5) uniform utextureBuffer skip_grid;

const uint CHILD_LEVEL = GRID_LEVEL - 1;
const int CHILD_EDGE = 1 << CHILD_LEVEL;

uint grid_entry(ivec3 cell) {
    fetches++;
    ivec3 size = ivec3(level_size(GRID_LEVEL));
    return texelFetch(skip_grid, (cell.z * size.y + cell.y) * size.x + cell.x).x;
}

// Where an entry has the distance for this ray.
int octant_shift(Ray ray) {
    ivec3 rising = ~floatBitsToInt(ray.inverse) >> 31;
    return (rising.x & 4) | (rising.y & 8) | (rising.z & 16);
}

int coarsest_edge(Span span) {
    return 1 << (span.level + uint(span.fades));
}

// Moves t to the far face of an empty box that the ray is in, and tells whether another leap may follow.
bool leap_over_cells(Ray ray, Span span, inout float t) {
    int edge = coarsest_edge(span);
    // Every ray rises along all axes once coordinates are XORed with this.
    ivec3 mirror = floatBitsToInt(ray.inverse) >> 31;
    // The box starts at the rearmost voxel of the span's cell, and ends with the last such cell that it holds whole.
    ivec3 rear = voxel_after(ray, t);
    if (!span.aligned) rear = min(((rear ^ mirror) & -edge) ^ mirror, ivec3(voxels.size) - 1);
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

// Finds a box with nothing visible that holds the voxels from `first` up to `end`, which are whole cells of `edge`, and
// gives the planes by which the ray leaves it. The box is of such cells too.
bool empty_box(Ray ray, ivec3 first, ivec3 end, int edge, out ivec3 exits) {
    bvec3 rising = greaterThan(ray.inverse, vec3(0));
    // A cube of cells starts at the rearmost one.
    ivec3 cell = mix(min(max(first, end - 1 - CHILD_EDGE), ivec3(voxels.size) - 1), first, rising) >> GRID_LEVEL;
    uint entry = grid_entry(cell);

    int distance = int(entry >> octant_shift(ray) & 15);
    ivec3 low = mix(cell + 1 - distance, cell, rising) << GRID_LEVEL;
    ivec3 high = (mix(cell + 1, cell + distance, rising) << GRID_LEVEL) + CHILD_EDGE;
    bool is_far = has_distances(entry) && all(lessThanEqual(low, first)) && all(lessThanEqual(end, high));

    ivec3 first_child = first >> CHILD_LEVEL, last_child = (end - 1) >> CHILD_LEVEL;
    ivec3 from = first_child & 1, to = last_child - 2 * (first >> GRID_LEVEL);
    uvec3 bits = uvec3(1) << (from * ivec3(1, 3, 9)) | uvec3(1) << (min(to, 2) * ivec3(1, 3, 9));
    bool is_clear = !has_distances(entry) && all(lessThanEqual(to, ivec3(2))) && (entry & (bits.x * bits.y * bits.z)) == 0;

    low = ((is_far ? low : first_child << CHILD_LEVEL) + edge - 1) & -edge;
    high = (is_far ? high : (last_child + 1) << CHILD_LEVEL) & -edge;
    exits = mix(low, high, rising);
    return is_far || is_clear;
}

// Moves a step's index past the samples whose filter stays inside an empty box, and tells whether another leap may follow.
bool leap_over_samples(Ray ray, Span span, inout float index) {
    int edge = coarsest_edge(span);
    float radius = LINEAR ? 0.5 * float(edge) : 0.0;
    vec3 point = point_at(ray, sample_time(step_bounds(span, index)));
    ivec3 first = inside_volume(point - radius) & -edge, exits;
    bool leaps = empty_box(ray, first, first + (LINEAR ? 2 : 1) * edge, edge, exits);
    // The margin allows for rounding.
    vec3 margin = radius + 0.002 + 1e-6 * (abs(ray.origin) + abs(point));
    vec3 times = crossings(ray, vec3(exits) - sign(ray.inverse) * margin);
    times = mix(times, vec3(FAR), equal(ray.direction, vec3(0)));
    float exit = min(min(times.x, times.y), min(times.z, span.end + span.step));
    index = leaps ? max(index + 1.0, ceil((exit - span.start) / span.step - frame.jitter)) : index;
    return leaps && step_bounds(span, index).x < span.end;
}
