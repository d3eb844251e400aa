#version 460
// Lists for each further sample the pixels in which it could differ from the first. It would share the light on the same
// surface, so what counts is another colour or surface on its side of the pixel, or rays so far apart that something could
// lie between them. The first sample stands in for those that are spared.
#include "counting.glsl"
#include "lod.glsl"

layout(rgba8) readonly uniform image2D unlit;
layout(r32ui) readonly uniform uimage2D notes;
layout(r32ui) readonly uniform uimage2D depths;
layout(rgba32f) uniform image2D sums;
layout(r32ui) writeonly uniform uimageBuffer choices;

// Colours that differ by no more than this are alike.
const float ALIKE = 2.1 / 255.0;

bool is_marked(vec4 difference) {
    return any(greaterThan(abs(difference), vec4(ALIKE)));
}

// A ray that ended on no surface has a depth far below 0.
float depth_in(uint note) {
    return max(uintBitsToFloat(note), -1e6);
}

// Whether a sample halfway to a neighbour would need other light than the surface at depth t has.
bool is_step(float t, ivec2 neighbour) {
    return SHADING != SHADE_NONE && !is_same_surface(t, 0.5 * (t + depth_in(imageLoad(notes, neighbour).x)));
}

// Whether an edge lies between a pixel and the one before it, and between it and the one after. An even slope is no edge.
bvec2 edges_along(ivec2 direction, ivec2 pixel, vec4 own, float t) {
    ivec2 before = within_picture(pixel - direction), after = within_picture(pixel + direction);
    vec4 fall = imageLoad(unlit, before) - own, rise = imageLoad(unlit, after) - own;
    bool bends = is_marked(0.5 * (fall + rise));
    bvec2 steps = bvec2(is_step(t, before), is_step(t, after));
    return bvec2(bends && is_marked(fall) || steps.x, bends && is_marked(rise) || steps.y);
}

// For the three further samples, which lie up and left, down and left, and up and right of the first. See `sample_pattern.rs`.
bvec3 may_differ(ivec2 pixel) {
    vec4 own = imageLoad(unlit, pixel);
    uint note = imageLoad(notes, pixel).x;
    float t = depth_in(note);
    bvec2 x = edges_along(ivec2(1, 0), pixel, own, t), y = edges_along(ivec2(0, 1), pixel, own, t);
    bool is_unsure = within_picture(pixel - 1) + 2 != within_picture(pixel + 1) || (note & NOTE_COARSE) != 0;
    return bvec3(is_unsure || x.x || y.x || edges_along(ivec2(1), pixel, own, t).x, is_unsure || x.x || y.y, is_unsure || x.y || y.x);
}

void main() {
    load_frame();
    ivec2 pixel;
    if (!find_pixel(pixel)) return;
    uvec3 spared = uvec3(0);
    if (!SPARING && !HAZY && !GLASSY && !ON_CUTS) {
        vec2 range = unpack_depths(imageLoad(depths, (pixel - ivec2(frame.first_pixel)) / int(TILE_EDGE)).x);
        if (range.x > range.y) return;
    }
    if (SPARING) {
        spared = uvec3(not(may_differ(pixel))) * uvec3(lessThan(uvec3(1, 2, 3), uvec3(frame.samples)));
        imageStore(sums, pixel, imageLoad(sums, pixel) * float(1 + spared.x + spared.y + spared.z));
    }
    uvec3 spared_later = uvec3(spared.y + spared.z, spared.z, 0);
    [[unroll]] for (uint list = 0; list < (SPARING ? 3 : 1); list++) {
        if (spared[list] == 0 && list + 1 < frame.samples) {
            uint place = list * frame.list_room + atomicAdd(report.counters.chosen[list], 1);
            imageStore(choices, int(place), uvec4(pack_pixel(pixel) | spared_later[list] << 30));
        }
    }
}
