// Leaps over samples that are certain to be invisible, which leaves the picture as it is.

layout(binding = 5) uniform utextureBuffer skip_grid;

// Finds a box with nothing visible around the voxels from `first` up to `end`, which are whole cells of `edge`.
// The box is of such cells too.
bool empty_box(ivec3 first, ivec3 end, int edge, out ivec3 low, out ivec3 high) {
    fetches++;
    const uint CHILD_LEVEL = GRID_LEVEL - 1;
    ivec3 cell = first >> GRID_LEVEL, size = ivec3(level_size(GRID_LEVEL));
    uint entry = texelFetch(skip_grid, (cell.z * size.y + cell.y) * size.x + cell.x).x;
    int distance = int(grid_distance(entry));
    low = (cell + 1 - distance) << GRID_LEVEL;
    high = (2 * cell + (LINEAR && entry == 1u << DISTANCE_SHIFT ? 3 : 2 * distance)) << CHILD_LEVEL;
    bool is_far = all(lessThanEqual(end, high));

    ivec3 first_child = first >> CHILD_LEVEL, last_child = (end - 1) >> CHILD_LEVEL;
    ivec3 from = first_child & 1, to = last_child - 2 * cell;
    uvec3 bits = uvec3(1) << (from * ivec3(1, 3, 9)) | uvec3(1) << (min(to, 2) * ivec3(1, 3, 9));
    bool is_clear = all(lessThanEqual(to, ivec3(2))) && (entry & (bits.x * bits.y * bits.z)) == 0;

    low = ((is_far ? low : first_child << CHILD_LEVEL) + edge - 1) & -edge;
    high = (is_far ? high : (last_child + 1) << CHILD_LEVEL) & -edge;
    return is_far || is_clear;
}

int coarsest_edge(Span span) {
    return 1 << (span.level + uint(span.fades));
}

// Moves t to the far face of an empty box that the ray is in, and tells whether there was one.
bool leap_over_cells(Ray ray, Span span, inout float t) {
    int edge = coarsest_edge(span);
    ivec3 first = voxel_after(ray, t) & -edge, low, high;
    bool is_empty = empty_box(first, first + edge, edge, low, high);
    float exit = exit_time(ray, vec3(low), vec3(high));
    bool leaps = is_empty && exit > t;
    t = leaps ? exit : t;
    return leaps;
}

// Moves a step's index past the samples whose filter stays inside an empty box, and tells whether there were any.
bool leap_over_samples(Ray ray, Span span, inout float index) {
    int edge = coarsest_edge(span);
    float radius = LINEAR ? 0.5 * float(edge) : 0.0;
    vec3 point = point_at(ray, sample_time(step_bounds(span, index)));
    ivec3 first = inside_volume(point - radius) & -edge, low, high;
    bool leaps = empty_box(first, first + (LINEAR ? 2 : 1) * edge, edge, low, high);
    // The margin allows for rounding.
    vec3 margin = radius + 0.002 + 1e-6 * (abs(ray.origin) + abs(point));
    vec3 exits = crossings(ray, mix(vec3(low) + margin, vec3(high) - margin, greaterThan(ray.inverse, vec3(0))));
    exits = mix(exits, vec3(FAR), equal(ray.direction, vec3(0)));
    float exit = min(min(exits.x, exits.y), min(exits.z, span.end + span.step));
    index = leaps ? max(index + 1.0, ceil((exit - span.start) / span.step - frame.jitter)) : index;
    return leaps;
}
