#version 460
// Adds to each cell of the skip grid the children of the next cells.
#include "grid_pass.glsl"

WORDS(before);
layout(r32ui) writeonly uniform uimageBuffer after;

// For each axis, the children whose coordinate is 0.
const uvec3 FIRST_CHILDREN = uvec3(0x1249249, 0x1c0e07, 0x1ff);

// The children that a cell has by itself.
const uint OWN_CHILDREN = 0x361b;

// The own children of a cell, which may lie just beyond the grid. Those in a missing page could all be visible.
uint children_of(uvec3 size, uvec3 cell) {
    uint page = PAGED ? page_beside(cell >> PAGE_GRID_BITS) : 0;
    if (PAGED) cell &= size - 1;
    uint entry = all(lessThan(cell, size)) ? imageLoad(before, int((page >> 3) + (cell.z * size.y + cell.y) * size.x + cell.x)).x : 0;
    return (PAGED && page == 0 ? ~0u : has_distances(entry) ? 0 : entry) & OWN_CHILDREN;
}

void main() {
    uvec3 size = pass.size;
    uvec3 cell;
    uint index;
    if (!find_cell(size, cell, index)) return;

    uint children = 0;
    [[unroll]] for (uint number = 0; number < 8; number++) {
        uvec3 offset = uvec3(number, number >> 1, number >> 2) & 1;
        uvec3 near = mix(uvec3(~0u), FIRST_CHILDREN, bvec3(offset));
        children |= (children_of(size, cell + offset) & near.x & near.y & near.z) << 2 * (offset.x + 3 * offset.y + 9 * offset.z);
    }
    imageStore(after, int(index), uvec4(entry_with(children)));
}
