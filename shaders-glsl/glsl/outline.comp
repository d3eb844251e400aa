#version 460
// Draws the line around the highlighted pixels, and notes it for the further samples. It follows their blurred mask, so it has no steps.
#include "frame.glsl"
#include "outline.glsl"

layout(r32ui) uniform uimage2D notes;
layout(rgba8) uniform image2D picture;

void main() {
    const float BLUR[5] = {0.0625, 0.25, 0.375, 0.25, 0.0625};
    load_frame();
    ivec2 pixel;
    if (!find_pixel(pixel)) return;
    float share = 0.0;
    [[unroll]] for (int index = 0; index < 25; index++) {
        uint note = imageLoad(notes, within_picture(pixel + ivec2(index % 5, index / 5) - 2)).x;
        share += BLUR[index % 5] * BLUR[index / 5] * float(note & NOTE_HIGHLIGHTED);
    }
    uint own = imageLoad(notes, pixel).x;
    // However thin a highlighted part is, most of it stays clear of the line.
    share = (own & NOTE_HIGHLIGHTED) != 0 ? max(share, 0.56) : min(share, 0.5);
    if (share == 0.0 || share >= 0.7) return;
    own |= note_of_nearness(share);
    imageStore(picture, pixel, outlined(imageLoad(picture, pixel), own));
    // Neighbours read this word meanwhile, but only its NOTE_HIGHLIGHTED, which must stay as it is.
    imageStore(notes, pixel, uvec4(own));
}
