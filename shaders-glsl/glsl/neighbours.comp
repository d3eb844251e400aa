#version 460
// Adds to each cell of the skip grid the children of the next cells.
#include "grid.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };
WORDS(before);
layout(r32ui) writeonly uniform uimageBuffer after;

// For each axis, the children whose coordinate is 0.
const uvec3 FIRST_CHILDREN = uvec3(0x1249249, 0x1c0e07, 0x1ff);

void main() {
    uvec3 size = pass.size;
    uint index = item_index(LINE_GROUP);
    if (index >= size.x * size.y * size.z) return;

    uvec3 cell = grid_cell(index, size);
    uint children = 0;
    [[unroll]] for (uint number = 0; number < 8; number++) {
        uvec3 offset = uvec3(number, number >> 1, number >> 2) & 1, next = cell + offset;
        uvec3 near = mix(uvec3(~0u), FIRST_CHILDREN, bvec3(offset));
        uint entry = all(lessThan(next, size)) ? imageLoad(before, int((next.z * size.y + next.y) * size.x + next.x)).x : 0;
        children |= ((has_distances(entry) ? 0 : entry) & near.x & near.y & near.z) << 2 * (offset.x + 3 * offset.y + 9 * offset.z);
    }
    imageStore(after, int(index), uvec4(entry_with(children)));
}
