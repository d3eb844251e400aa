// The frame's numbers, and the pixels that a batch stands for.
#ifndef FRAME_GLSL
#define FRAME_GLSL
#include "common.glsl"

layout(local_size_x = TILE_PIXELS) in;
uniform Uniforms { Frame frames[1]; } uniforms;

EARLY_COPY(Frame, frame);

void load_frame_at(uint zero) {
    frame = uniforms.frames[zero];
    frame.plane_count = NOT_UNIFORM(frame.plane_count);
    frame.samples = NOT_UNIFORM(frame.samples);
}

void load_frame() {
    load_frame_at(0);
}

// The compiler cannot know that it is the same frame, so what is read from it afterwards takes no scalar registers before.
// Each call needs another `turn`, or the compiler would take it for the last one.
void load_frame_anew(uint turn) {
    load_frame_at(gl_WorkGroupID.z * turn);
}

mat3 view_from_normal() {
    return mat3(frame.view_from_normal[0].xyz, frame.view_from_normal[1].xyz, frame.view_from_normal[2].xyz);
}

vec3 seen_by_camera(vec3 normal) {
    return normalize(view_from_normal() * normal);
}

// The other way, at any length.
vec3 normal_in_voxels(vec3 normal) {
    return inverse(view_from_normal()) * normal;
}

uint pack_pixel(ivec2 pixel) {
    return uint(pixel.x | pixel.y << 16);
}

ivec2 unpack_pixel(uint word) {
    return ivec2(word & 0xffff, word >> 16);
}

// Rounds a range of depths outwards to two 16 bit numbers.
uint pack_depths(vec2 range) {
    vec2 steps = clamp(range * (65534.0 / frame.depth) + vec2(0, 1), 0.0, 65535.0);
    return uint(steps.x) | uint(steps.y) << 16;
}

vec2 unpack_depths(uint word) {
    return vec2(unpack_pixel(word)) * (frame.depth / 65534.0);
}

// The first pixel of a tile in the stage's rectangle of blocks, counted from that rectangle's corner.
ivec2 tile_corner(uint tile) {
    uint count = frame.blocks.x * frame.blocks.y, block = tile / (BLOCK_TILES * BLOCK_TILES) * frame.block_stride;
    block -= quotient(block, count) * count;
    uint row = quotient(block, frame.blocks.x);
    return ivec2(TILE_EDGE * (uvec2(block - row * frame.blocks.x, row) * BLOCK_TILES + uvec2(tile, tile / BLOCK_TILES) % BLOCK_TILES));
}

// Consecutive invocations form compact patches (4×2, 8×4, 8×8), so a subgroup of any size has similar rays.
ivec2 place_in_tile(uint lane) {
    return ivec2((lane & 3) | (lane >> 1 & 4), (lane >> 2 & 1) | (lane >> 3 & 6));
}

// The invocation's place in a dispatch with one workgroup for each tile of the batch.
ivec2 place_in_blocks() {
    return tile_corner(frame.first_group + group_index()) + place_in_tile(gl_LocalInvocationIndex);
}

// Finds the invocation's pixel in such a dispatch, and tells whether it has one.
bool find_pixel(out ivec2 pixel) {
    pixel = ivec2(frame.first_pixel) + place_in_blocks();
    return item_index(TILE_PIXELS) < frame.items && all(lessThan(pixel, ivec2(frame.end_pixel)));
}

// The nearest pixel that is drawn.
ivec2 within_picture(ivec2 pixel) {
    return clamp(pixel, ivec2(frame.first_pixel), ivec2(frame.end_pixel) - 1);
}

#endif
