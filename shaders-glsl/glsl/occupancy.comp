#version 460
// Starts the skip grid from the visibility bits that the palette gives two coarse levels.
#include "common.glsl"
#include "access.glsl"
#include "cells.glsl"
#include "grid.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };
layout(binding = 5, r32ui) writeonly uniform uimageBuffer grid;

bool is_visible(uint level, uvec3 cell) {
    bool fills_brick;
    uint node = fetch_node(false, levels[level], min(cell, levels[level].size - 1), fills_brick);
    return (load_entry(false, pass.palette, node).y & ENTRY_VISIBLE) != 0;
}

void main() {
    uint index = line_index(LINE_GROUP);
    if (index >= pass.size.x * pass.size.y * pass.size.z) return;

    uvec3 cell = grid_cell(index, pass.size);
    bool visible = is_visible(GRID_LEVEL, cell);
    uint children = 0;
    [[dont_unroll]] for (uint child = 0; visible && child < 8; child++) {
        if (is_visible(GRID_LEVEL - 1, 2 * cell + (uvec3(child, child >> 1, child >> 2) & 1))) children |= 1u << child;
    }
    imageStore(grid, int(index), uvec4(visible ? children << 8 : GRID_REACH));
}
