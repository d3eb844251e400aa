#version 460
// One of the three separable passes of the skip grid's distance transform. Outside the volume nothing is visible.
#include "common.glsl"
#include "grid.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };
layout(binding = 0) uniform utextureBuffer before;
layout(binding = 1, r32ui) writeonly uniform uimageBuffer after;

void main() {
    uint index = line_index(LINE_GROUP);
    if (index >= pass.size.x * pass.size.y * pass.size.z) return;

    uint stride = uvec3(1, pass.size.x, pass.size.x * pass.size.y)[pass.axis];
    uint behind = grid_cell(index, pass.size)[pass.axis], ahead = pass.size[pass.axis] - 1 - behind;
    uint entry = texelFetch(before, int(index)).x;
    uint nearest = grid_distance(entry);
    for (uint offset = 1; offset < nearest; offset++) {
        uint low = texelFetch(before, int(index - min(offset, behind) * stride)).x;
        uint high = texelFetch(before, int(index + min(offset, ahead) * stride)).x;
        nearest = min(nearest, max(offset, min(grid_distance(low), grid_distance(high))));
    }
    imageStore(after, int(index), uvec4((entry & ~255u) | nearest));
}
