// The line around highlighted pixels: light next to them and dark outside, so that it shows on any colour.
#ifndef OUTLINE_GLSL
#define OUTLINE_GLSL
#include "common.glsl"

// A note keeps the square root of how much of a pixel's surroundings is highlighted.
uint note_of_nearness(float share) {
    return uint(sqrt(share) * float(NOTE_NEARNESS / 4) + 0.5) * 4;
}

// Puts the line over a pixel of the finished picture.
vec4 outlined(vec4 pixel, uint note) {
    float nearness = float(note & NOTE_NEARNESS) / float(NOTE_NEARNESS), share = nearness * nearness;
    float line = smoothstep(0.0, 0.25, nearness) * (1.0 - smoothstep(0.35, 0.7, share)), alpha = mix(pixel.a, 1.0, line);
    vec3 color = vec3(mix(0.05, 1.0, smoothstep(0.05, 0.29, share)));
    return vec4(mix(pixel.rgb, color, line / max(alpha, 1e-6)), alpha);
}

#endif
