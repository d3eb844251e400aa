#version 460
// Starts the skip grid from the visibility bits that the palette gives two coarse levels.
#include "common.glsl"
#include "access.glsl"
#include "cells.glsl"
#include "grid.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };
layout(binding = 5, r32ui) writeonly uniform uimageBuffer grid;

uvec2 palette;

bool is_visible(LevelInfo level, uvec3 cell) {
    bool fills_brick;
    uint node = fetch_node(false, FLAT_ABOVE, level, min(cell, level.size - 1), fills_brick);
    return (load_entry(false, palette, node).y & ENTRY_VISIBLE) != 0;
}

void main() {
    LevelInfo own_level = levels[GRID_LEVEL], child_level = levels[GRID_LEVEL - 1];
    uvec3 size = pass.size;
    palette = pass.palette;
    uint index = line_index(LINE_GROUP);
    if (index >= size.x * size.y * size.z) return;

    uvec3 cell = grid_cell(index, size);
    bool visible = is_visible(own_level, cell);
    uint children = 0;
    [[dont_unroll]] for (uint number = 0; visible && number < 8; number++) {
        uvec3 child = uvec3(number, number >> 1, number >> 2) & 1;
        if (is_visible(child_level, 2 * cell + child)) children |= 1u << (child.x + 3 * child.y + 9 * child.z);
        if (number == 7) break;
    }
    imageStore(grid, int(index), uvec4(entry_with(children)));
}
