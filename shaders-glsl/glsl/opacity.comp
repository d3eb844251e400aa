#version 460
// Fills one level of the grid of opacities, eight cells for each invocation. opacities.glsl gives the layout.
#include "cells.glsl"
#include "grid.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };

#ifdef BY_ADDRESS
void store_word(uvec2 where, uint index, uint word) { WordAt(element_at(where, index, 2)).word = word; }
#else
layout(r32ui) writeonly uniform uimageBuffer opacities;
void store_word(uvec2 where, uint index, uint word) { imageStore(opacities, int(index), uvec4(word)); }
#endif

void main() {
    LevelInfo level = table.levels[pass.number];
    uvec3 size = pass.size;
    uvec2 palette = pass.palette, where = pass.opacities;
    uint index = item_index(LINE_GROUP);
    if (index >= size.x * size.y * size.z) return;

    ivec3 first = ivec3(grid_cell(index, size)) * ivec3(8, 1, 1) - ivec3(2, 0, 0);
    [[unroll]] for (int part = 0; part < 2; part++) {
        uvec2 found[4] = fetch_entries(COARSE_LAYOUT, level, palette, row_of(level, first + ivec3(4 * part, 0, 0)));
        uvec2 pairs = uvec2(found[0].y, found[2].y) >> 16 & 0x7fff | uvec2(found[1].y, found[3].y) & 0x7fff0000;
        store_word(where, level.first_opacity_word + 4 * index + 2 * part, pairs.x);
        store_word(where, level.first_opacity_word + 4 * index + 2 * part + 1, pairs.y);
    }
}
