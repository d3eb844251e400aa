#version 460
// Tells for each voxel near a surface whether it is visible. Rays then pay for the linear filter's eight fetches only where
// it would find some opacity.
//
// A mask has the 9 × 9 × 9 voxels that the filter reads from one cell of the skip grid. Each layer takes four words, for
// overlapping squares of 5 × 5 voxels with x fastest. One invocation makes one layer.
#include "cells.glsl"
#include "grid.glsl"

const uint LAYERS = MASK_WORDS / 4;
const uint GROUP = 128;

layout(local_size_x = GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };
WORDS(masked_cells);
layout(r32ui) writeonly uniform uimageBuffer masks;
readonly buffer Count { uvec4 groups; } tally;

// A bit for each of nine voxels in a row.
uint visible_in_row(LevelInfo level, uvec2 palette, uvec3 first) {
    bool fills_brick;
    uint last = fetch_node(VOXEL_LAYOUT, level, min(first + uvec3(8, 0, 0), level.size - 1), fills_brick);
    uint bits = uint((load_entry(palette, last).y & ENTRY_VISIBLE) != 0) << 8;
    [[unroll]] for (int x = 0; x < 8; x += 4) {
        bits |= visible_bits(fetch_entries(VOXEL_LAYOUT, level, palette, row_of(level, ivec3(first) + ivec3(x, 0, 0)))) << x;
    }
    return bits;
}

void main() {
    LevelInfo level = table.levels[0];
    uvec2 palette = pass.palette;
    uvec3 size = pass.size;
    uint place = gl_LocalInvocationIndex / LAYERS, layer = gl_LocalInvocationIndex % LAYERS;
    uint slot = gl_WorkGroupID.x * MASKS_PER_GROUP + place;
    if (place >= MASKS_PER_GROUP || slot >= min(tally.groups.w, pass.number)) return;

    uvec3 first = (grid_cell(imageLoad(masked_cells, int(slot)).x, size) << GRID_LEVEL) + uvec3(0, 0, layer);
    // Rows are shifted in from the top, so these always hold the last five.
    uvec2 squares = uvec2(0), first_squares = uvec2(0);
    [[dont_unroll]] for (uint y = 0; y < 9; y++) {
        uint row = visible_in_row(level, palette, first + uvec3(0, y, 0));
        squares = squares >> 5 | uvec2(row & 31, row >> 4) << 20;
        first_squares = y == 4 ? squares : first_squares;
        RETEST(y < 8);
    }
    uvec4 mask = uvec4(first_squares, squares);
    [[unroll]] for (uint i = 0; i < 4; i++) imageStore(masks, int(slot * MASK_WORDS + 4 * layer + i), uvec4(mask[i]));
}
