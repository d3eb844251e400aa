#version 460
// Draws a line around the highlighted pixels: light next to them and dark outside, so that it shows on any colour.
#include "frame.glsl"

layout(r32ui) uniform uimage2D notes;
layout(rgba8) writeonly uniform image2D picture;

uint notes_around(ivec2 pixel, int distance) {
    uint found = 0;
    [[unroll]] for (int index = 0; index < 9; index++) {
        if (index != 4) found |= imageLoad(notes, within_picture(pixel + distance * (ivec2(index % 3, index / 3) - 1))).x;
    }
    return found;
}

void main() {
    load_frame();
    ivec2 pixel;
    if (!find_pixel(pixel)) return;
    uint own = imageLoad(notes, pixel).x, inner = notes_around(pixel, 1), outer = notes_around(pixel, 2);
    if (((inner | outer) & ~own & NOTE_HIGHLIGHTED) == 0) return;
    imageStore(picture, pixel, vec4(vec3((inner & NOTE_HIGHLIGHTED) != 0 ? 1.0 : 0.05), 1));
    imageStore(notes, pixel, uvec4(own | NOTE_OUTLINE));
}
