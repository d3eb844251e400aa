#version 460
// Starts the skip grid from the visibility bits that the palette gives its cells' children.
#include "cells.glsl"
#include "grid.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };
layout(r32ui) writeonly uniform uimageBuffer after;

void main() {
    LevelInfo level = table.levels[GRID_LEVEL - 1];
    uvec3 size = pass.size;
    uvec2 palette = pass.palette;
    uint index = item_index(LINE_GROUP);
    if (index >= size.x * size.y * size.z) return;

    uvec3 low = min(2 * grid_cell(index, size), level.size - 1), high = min(low + 1, level.size - 1);
    uint children = 0;
    [[unroll]] for (uint z = 0; z < 2; z++) {
        uint bits = visible_bits(fetch_entries(COARSE_LAYOUT, level, palette, square_of(low.xy, high.xy, z == 0 ? low.z : high.z)));
        children |= (bits & 3 | (bits & 12) << 1) << 9 * z;
    }
    imageStore(after, int(index), uvec4(entry_with(children)));
}
