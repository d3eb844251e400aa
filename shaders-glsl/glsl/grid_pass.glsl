// What the passes that make a skip grid share: the cell of an invocation.
#ifndef GRID_PASS_GLSL
#define GRID_PASS_GLSL
#include "grid.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };
// For each page whose grid is made, the first words of the 2 × 2 × 2 pages from it on. That of a missing page is 0.
WORDS(jobs);

// A page's grid has 2^this cells along each edge.
const uint PAGE_GRID_BITS = PAGED ? PAGE_BITS - GRID_LEVEL : 0;

// The first word of the invocation's page, or of one next to that.
uint page_beside(uvec3 offset) {
    return imageLoad(jobs, int(8 * (item_index(LINE_GROUP) >> 3 * PAGE_GRID_BITS) + offset.x + 2 * offset.y + 4 * offset.z)).x;
}

// Finds the invocation's cell and the place of its entry, and tells whether it has one.
bool find_cell(uvec3 size, out uvec3 cell, out uint index) {
    uint count = size.x * size.y * size.z, item = item_index(LINE_GROUP);
    index = PAGED ? item & count - 1 : item;
    cell = grid_cell(index, size);
    if (item >= count * pass.pages) return false;
    if (PAGED) index += page_beside(uvec3(0)) >> 3;
    return true;
}
#endif
