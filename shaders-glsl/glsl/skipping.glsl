// Leaps over samples that are certain to be invisible, which leaves the picture as it is.

layout(binding = 5) uniform utextureBuffer skip_grid;

// A box of whole cells of the span's coarsest level, near `voxel`, in which nothing is visible. It is empty if the
// grid knows of none.
void empty_box(Span span, ivec3 voxel, out ivec3 low, out ivec3 high) {
    fetches++;
    ivec3 cell = voxel >> GRID_LEVEL, size = ivec3(levels[GRID_LEVEL].size), child = (voxel >> (GRID_LEVEL - 1)) & 1;
    uint entry = texelFetch(skip_grid, (cell.z * size.y + cell.y) * size.x + cell.x).x;
    int distance = int(grid_distance(entry));
    if (distance > 0) {
        low = (cell + 1 - distance) << GRID_LEVEL;
        high = (cell + distance) << GRID_LEVEL;
    } else {
        int edge = 1 << (GRID_LEVEL - 1);
        bool visible = ((entry >> (8 + child.x + 2 * child.y + 4 * child.z)) & 1) != 0;
        low = voxel & -edge;
        high = low + (visible ? 0 : edge);
    }
    int mask = (1 << (span.level + uint(span.fades))) - 1;
    low = (low + mask) & ~mask;
    high &= ~mask;
}

// Moves t to the far face of an empty box that the ray is in, and tells whether there was one.
bool leap_over_cells(Ray ray, Span span, inout float t) {
    ivec3 voxel = voxel_after(ray, t), low, high;
    empty_box(span, voxel, low, high);
    float exit = exit_time(ray, vec3(low), vec3(high));
    bool leaps = all(greaterThanEqual(voxel, low)) && all(lessThan(voxel, high)) && exit > t;
    if (leaps) t = exit;
    return leaps;
}

// Moves a step's index past the samples whose filter stays inside an empty box, and tells whether there were any.
bool leap_over_samples(Ray ray, Span span, inout float index) {
    vec3 point = point_at(ray, sample_time(step_bounds(span, index)));
    ivec3 low, high;
    empty_box(span, inside_volume(point), low, high);
    // The filter reads half a cell around, and the rest allows for rounding.
    vec3 margin = (LINEAR ? 0.5 * cell_edge(span.level + uint(span.fades)) : 0.0) + 0.002 + 1e-6 * (abs(ray.origin) + abs(point));
    vec3 safe_low = vec3(low) + margin, safe_high = vec3(high) - margin;
    bool leaps = all(greaterThan(point, safe_low)) && all(lessThan(point, safe_high));
    float exit = min(exit_time(ray, safe_low, safe_high), span.end + span.step);
    if (leaps) index = max(index + 1.0, ceil((exit - span.start) / span.step - frame.jitter));
    return leaps;
}
