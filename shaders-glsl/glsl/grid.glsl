// The skip grid has one word per cell of GRID_LEVEL.
//
// Bit x + 3y + 9z is set if that child has something visible. For rays that take samples, there are also children with a
// coordinate of 2, which belong to the next cells. So one word answers for a filter that reaches across a border.
//
// A cell with no such child holds eight distances of four bits instead, one for each octant that a ray may head for.
// Each is the edge of the largest cube of such cells that starts here and extends that way, so what a ray has passed
// never slows it down. Octant x + 2y + 4z rises along the axes whose coordinate is 1.
//
// In a paged graph each flat page has such a grid, whose children are the page's cells. It starts at an eighth of the page's
// first word, and its distances end at the page's border.
#ifndef GRID_GLSL
#define GRID_GLSL
#include "common.glsl"

// Distances start at their longest.
uint entry_with(uint children) {
    return children != 0 ? children : GRID_REACH * 0x11111111u;
}

bool has_distances(uint entry) {
    return entry >= 1u << 28;
}

uvec3 grid_cell(uint index, uvec3 size) {
    uint row = quotient(index, size.x), layer = quotient(row, size.y);
    return uvec3(index - row * size.x, row - layer * size.y, layer);
}

#endif
