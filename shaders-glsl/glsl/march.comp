#version 460
// Casts one ray per pixel through the packed levels, or goes on with the rays that were suspended.
#include "common.glsl"

layout(local_size_x = TILE_EDGE * TILE_EDGE) in;
layout(binding = 6) uniform Uniforms { Frame uniforms; };

// Copies made before any branch. After one, lavapipe loads a uniform lane by lane wherever it is used. Other drivers
// see through the copy.
Frame frame;
LevelInfo voxels;

#include "access.glsl"
#include "entry.glsl"
#include "cells.glsl"
#include "grid.glsl"
#include "ray.glsl"
#include "lod.glsl"
#include "sampling.glsl"
#include "skipping.glsl"
#include "gradient.glsl"
#include "cones.glsl"
#include "shading.glsl"
#include "trace.glsl"
#include "output.glsl"
#include "queue.glsl"

// Consecutive invocations form compact blocks (4×2, 8×4, 8×8), so a subgroup of any size has similar rays.
// The layers of a dispatch take turns at the rows of tiles.
uvec2 own_pixel() {
    uint lane = gl_LocalInvocationIndex;
    uvec2 tile = uvec2(gl_WorkGroupID.x, gl_WorkGroupID.y * gl_NumWorkGroups.z + gl_WorkGroupID.z);
    return frame.first_pixel + tile * TILE_EDGE + uvec2((lane & 3) | (lane >> 1 & 4), (lane >> 2 & 1) | (lane >> 3 & 6));
}

void main() {
    frame = uniforms;
    voxels = levels[0];
    // This adds 0. Lavapipe 22 compiles a shader again for every dispatch, and keeps each copy, if one of its branches
    // depends on uniforms alone. `mixgraph-bench leaks` notices such a branch.
    frame.sample_index += gl_WorkGroupID.z >> 16;
    uvec2 pixel;
    uint place;
    Progress progress;
    if (RESUMING) {
        place = line_index(TILE_EDGE * TILE_EDGE);
        if (place >= frame.queue_length) return;
        progress = load_ray(place, pixel);
        if (progress.done) return;
    } else {
        pixel = own_pixel();
        if (any(greaterThanEqual(pixel, frame.end_pixel))) return;
    }
    Ray ray = ray_through(pixel);
    if (!RESUMING) progress = start_of(ray);

    if (SLICING) trace_slice(ray, progress); else trace(ray, progress);
    write_pixel(ivec2(pixel), progress);

    if (COUNTING) count_fetches(!RESUMING && ray.enter < ray.leave);
    if (!progress.done) {
        uint next_free = atomicAdd(counters.unfinished, 1);
        if (!RESUMING) place = next_free;
    }
    if (QUEUEING) {
        if (RESUMING || (!progress.done && place < frame.queue_length)) store_ray(place, pixel, progress);
    }
}
