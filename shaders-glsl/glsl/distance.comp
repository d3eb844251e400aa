#version 460
// One of three passes, each along one axis, that shorten the skip grid's distances to those of the cells in their way.
#include "grid_pass.glsl"

WORDS(before);
layout(r32ui) writeonly uniform uimageBuffer after;

// Distances are worked on four at a time, in the bytes of a word.
const uint ONES = 0x01010101;

uint bytewise_min(uint a, uint b) {
    uint is_b = ((a + 16 * ONES - b) >> 4 & ONES) * 15;
    return a ^ (a ^ b) & is_b;
}

uint bytewise_max(uint a, uint b) {
    return a ^ b ^ bytewise_min(a, b);
}

uint distances_at(uint index) {
    uint entry = imageLoad(before, int(index)).x;
    return has_distances(entry) ? entry : 0;
}

void main() {
    uvec3 size = pass.size;
    uint axis = pass.number;
    uvec3 cell;
    uint index;
    if (!find_cell(size, cell, index)) return;

    uint stride = uvec3(1, size.x, size.x * size.y)[axis];
    uint rising = uvec3(0xf0f0f0f0, 0xff00ff00, 0xffff0000)[axis];
    uint behind = cell[axis], ahead = size[axis] - 1 - behind;
    uint entry = imageLoad(before, int(index)).x, own = has_distances(entry) ? entry : 0;
    uint even = own & 15 * ONES, odd = own >> 4 & 15 * ONES;
    // It ends when no distance is longer than the offset.
    for (uint offset = 1; ((even + (15 - offset) * ONES | odd + (15 - offset) * ONES) & 16 * ONES) != 0; offset++) {
        uint met = distances_at(index - min(offset, behind) * stride) & ~rising | distances_at(index + min(offset, ahead) * stride) & rising;
        if (PAGED) met &= (offset > behind ? 0 : ~rising) | (offset > ahead ? 0 : rising);
        even = bytewise_min(even, bytewise_max(met & 15 * ONES, offset * ONES));
        odd = bytewise_min(odd, bytewise_max(met >> 4 & 15 * ONES, offset * ONES));
    }
    imageStore(after, int(index), uvec4(own == 0 ? entry : even | odd << 4));
}
