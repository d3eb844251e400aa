#version 460
// One of three passes, each along one axis, that spread the skip grid's distances and add its neighbours' children.
#include "common.glsl"
#include "grid.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };
layout(binding = 0) uniform utextureBuffer before;
layout(binding = 1, r32ui) writeonly uniform uimageBuffer after;

// For each axis, the children whose coordinate is 0, and how far their bits move to make it 2.
const uvec3 FIRST_CHILDREN = uvec3(0x1249249, 0x1c0e07, 0x1ff);
const uvec3 TO_THIRD = uvec3(2, 6, 18);

void main() {
    uvec3 size = pass.size;
    uint axis = pass.axis;
    uint index = line_index(LINE_GROUP);
    if (index >= size.x * size.y * size.z) return;

    uint stride = uvec3(1, size.x, size.x * size.y)[axis];
    uint behind = grid_cell(index, size)[axis], ahead = size[axis] - 1 - behind;
    uint entry = texelFetch(before, int(index)).x;
    uint next = ahead > 0 ? texelFetch(before, int(index + stride)).x : 0;
    uint children = grid_children(entry) | (next & FIRST_CHILDREN[axis]) << TO_THIRD[axis];

    uint nearest = grid_distance(entry);
    for (uint offset = 1; offset < nearest; offset++) {
        uint low = texelFetch(before, int(index - min(offset, behind) * stride)).x;
        uint high = texelFetch(before, int(index + min(offset, ahead) * stride)).x;
        nearest = min(nearest, max(offset, grid_distance(min(low, high))));
    }
    imageStore(after, int(index), uvec4(nearest << DISTANCE_SHIFT | children));
}
