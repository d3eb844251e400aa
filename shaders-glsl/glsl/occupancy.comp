#version 460
// Starts the skip grid from the visibility bits that the palette gives its cells' children.
#include "cells.glsl"
#include "grid_pass.glsl"

layout(r32ui) writeonly uniform uimageBuffer after;

// The entries of two by two cells in the invocation's page.
uvec2[4] entries_in_page(uvec2 words, uvec2 palette, uvec3 first) {
    uvec2 found[4];
    FOR_EACH_CELL(i) {
        uint place = place_in_cube(first + uvec3(i & 1, i >> 1, 0), PAGE_GRID_BITS + 1);
        found[i] = load_entry(palette, load_word(words, page_beside(uvec3(0)) + place) >> 4);
    }
    return found;
}

void main() {
    LevelInfo level = table.levels[GRID_LEVEL - 1];
    uvec3 size = pass.size;
    uvec2 palette = pass.palette;
    uvec3 cell;
    uint index;
    if (!find_cell(size, cell, index)) return;

    uvec3 low = min(2 * cell, level.size - 1), high = min(low + 1, level.size - 1);
    uint children = 0;
    [[unroll]] for (uint z = 0; z < 2; z++) {
        uint bits;
        if (PAGED) bits = visible_bits(entries_in_page(level.words, palette, 2 * cell + uvec3(0, 0, z)));
        else bits = visible_bits(fetch_entries(COARSE_LAYOUT, level, palette, square_of(low.xy, high.xy, z == 0 ? low.z : high.z)));
        children |= (bits & 3 | (bits & 12) << 1) << 9 * z;
    }
    imageStore(after, int(index), uvec4(entry_with(children)));
}
