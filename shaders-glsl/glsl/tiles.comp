#version 460
// Finds the depths between which a tile's rays can meet solid matter, by one wide beam around them all. It lists the tiles
// that have any from the start of the batch's list, and the empty ones from its end.
#include "counting.glsl"
#include "skipping.glsl"

layout(r32ui) writeonly uniform uimageBuffer tiles;
layout(r32ui) writeonly uniform uimage2D depths;

// A beam that has not come through after so many steps leaves the rest to its rays.
const uint MOST_BEAM_STEPS = 512;

// How far from the beam's axis its rays read voxels, up to depth t.
vec3 beam_radius(float t) {
    vec3 pixel = abs(frame.origin_dx) + abs(frame.origin_dy) + t * (abs(frame.direction_dx) + abs(frame.direction_dy));
    return 0.5 * float(TILE_EDGE) * pixel + 1.5 * cell_edge((band_at(t) + 1) >> 1) + 0.25;
}

// When the beam first and last touches the clip box, if it is nowhere wider than at depth t.
vec2 depths_in_box(Ray axis, float t) {
    vec3 radius = beam_radius(t), low = crossings(axis, frame.clip_low - radius), high = crossings(axis, frame.clip_high + radius);
    vec3 entries = min(low, high), exits = max(low, high);
    return vec2(max(max(entries.x, entries.y), max(entries.z, 0.0)), min(min(exits.x, exits.y), min(exits.z, t)));
}

// Narrows a range to its first and last stretch that may hold something visible.
vec2 visible_depths(Ray axis, vec2 range) {
    float t = range.x, voxel = inversesqrt(dot(axis.direction, axis.direction));
    vec2 found = vec2(FAR, 0);
    uint steps = 0;
    while (t < range.y && steps < MOST_BEAM_STEPS) {
        float horizon = t + 64.0 * voxel;
        vec3 radius = beam_radius(horizon), point = point_at(axis, t);
        ivec3 low, high;
        bool is_empty = box_in_grid(false, axis, inside_volume(point - radius), inside_volume(point + radius) + 1, low, high);
        ivec3 exits = mix(low, high, rises(axis));
        float exit = is_empty ? min(leaving_time(axis, exits, radius), horizon) : t;
        // A beam that would only creep on counts the stretch as visible.
        float next = exit > t + 1e-3 * voxel ? exit + 0.1 * voxel : t + 0.5 * (radius.x + radius.y + radius.z) * voxel / 3.0 + 2.0 * voxel;
        found = exit > t + 1e-3 * voxel ? found : vec2(min(found.x, t), next);
        t = next;
        steps++;
        RETEST(t < range.y && steps < MOST_BEAM_STEPS);
    }
    return t < range.y ? vec2(min(found.x, t), range.y) : found;
}

void main() {
    load_frame();
    uint item = item_index(TILE_PIXELS), count = frame.items / TILE_PIXELS;
    ivec2 corner = tile_corner(frame.first_group + item), pixel = ivec2(frame.first_pixel) + corner;
    if (item >= count || any(greaterThanEqual(pixel, ivec2(frame.end_pixel)))) return;

    Ray axis = ray_at(vec2(pixel) + 0.5 * float(TILE_EDGE) - frame.centre);
    vec2 range = depths_in_box(axis, max(depths_in_box(axis, frame.depth).y, 0.0));
    // A beam would ask for pages that lie behind all that is seen.
    if (SKIPPING && !PAGED) range = visible_depths(axis, range);
    bool is_busy = SOLID && range.x < range.y;
    imageStore(depths, corner / int(TILE_EDGE), uvec4(pack_depths(is_busy ? range : vec2(frame.depth, 0))));

    uint place = atomicAdd(report.counters.tiles[uint(!is_busy)].x, 1);
    imageStore(tiles, int(is_busy ? place : count - 1 - place), uvec4(pack_pixel(pixel)));
    report_fetches(false);
}
