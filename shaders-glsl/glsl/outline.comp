#version 460
// Draws a line around the marked pixels: light next to them and dark outside, so that it shows on any colour.
#include "common.glsl"

layout(local_size_x = TILE_EDGE, local_size_y = TILE_EDGE) in;
layout(binding = 0) uniform Uniforms { Frame frame; };
layout(binding = 1, rgba8) readonly uniform image2D marks;
layout(binding = 2, rgba8) writeonly uniform image2D picture;

bool is_marked(ivec2 pixel) {
    return imageLoad(marks, clamp(pixel, ivec2(frame.first_pixel), ivec2(frame.end_pixel) - 1)).r > 0.5;
}

bool is_near_mark(ivec2 pixel, int straight, int diagonal) {
    bool near = false;
    [[unroll]] for (int sign = -1; sign <= 1; sign += 2) {
        near = near || is_marked(pixel + sign * ivec2(straight, 0)) || is_marked(pixel + sign * ivec2(0, straight))
            || is_marked(pixel + sign * ivec2(diagonal, diagonal)) || is_marked(pixel + sign * ivec2(diagonal, -diagonal));
    }
    return near;
}

void main() {
    ivec2 pixel = ivec2(frame.first_pixel + gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(pixel, ivec2(frame.end_pixel))) || is_marked(pixel)) return;
    bool inner = is_near_mark(pixel, 1, 1);
    if (inner || is_near_mark(pixel, 2, 2)) imageStore(picture, pixel, vec4(vec3(inner ? 1.0 : 0.05), 1.0));
}
