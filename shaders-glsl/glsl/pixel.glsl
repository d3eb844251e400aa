// Turns a ray's result into a pixel.
#ifndef PIXEL_GLSL
#define PIXEL_GLSL
#include "outline.glsl"
#include "reflection.glsl"

layout(rgba8) writeonly uniform image2D picture;
layout(rgba32f) uniform image2D sums;
// A pixel's NOTE_ flags, in the last bits of the t at which its first ray ended on a surface, other than a cut; and that
// surface's light.
layout(r32ui) uniform uimage2D notes;
layout(r32ui) uniform uimage2D known_light;
// The first sample without the light on that surface, in square roots.
layout(rgba8) writeonly uniform image2D unlit;

const uint NOTE_FLAGS = NOTE_HIGHLIGHTED | NOTE_COARSE;

vec3 srgb_from_linear(vec3 color) {
    color = clamp(color, 0.0, 1.0);
    return mix(1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, 12.92 * color, lessThanEqual(color, vec3(0.0031308)));
}

// From dark blue at 0 through magenta to yellow at 1.
vec3 heat(float value) {
    value = clamp(value, 0.0, 1.0);
    return vec3(smoothstep(0.05, 0.7, value), pow(value, 4.0), 0.02 + 0.35 * sin(3.1416 * min(0.1 + 1.2 * value, 1.0)));
}

// A first ray that is not finished is shown as far as it came, and joins the sums later.
void write_pixel(uint slot, ivec2 pixel, Path path, bool finishes) {
    vec4 color = vec4(path.color + (SOLID && has(path, IS_LIT) ? lit_color(path) : vec3(0)), 1.0 - path.transmittance);
    // With skipping, a ray may end one pass sooner than without. It must get the same colour either way.
    if (SOLID && !FILLED && !TRANSLUCENT && SHADING != SHADE_NONE) color.rgb = as_stored(color).rgb;
    if (SHOWING == SHOW_LEVEL) color.rgb = color.a * heat(0.15 + float(path.band) / 12.0);
    if (SHOWING == SHOW_STEPS && path.steps > 0) color = vec4(heat(log2(float(path.steps)) / 10.0), 1.0);

    if (FURTHER) {
        color += imageLoad(sums, pixel);
    } else if (NOTING) {
        uint t = floatBitsToUint(has(path, IS_LIT) && !has(path, AT_CUT) ? path.surface.t : -1e30);
        imageStore(notes, pixel, uvec4(t & ~(NOTE_FLAGS | NOTE_NEARNESS) | path.flags & NOTE_FLAGS));
        if (SPARING && SOLID && SHADING != SHADE_NONE && !FILLED) imageStore(known_light, pixel, uvec4(pack_pair(path.surface.light)));
        if (SPARING) imageStore(unlit, pixel, sqrt(vec4(has(path, AT_CUT) ? color.rgb : path.color + path.surface.color.rgb, color.a)));
    }
    if (ACCUMULATING) {
        if (finishes) imageStore(sums, pixel, color);
    }
    if (FURTHER) color /= float(frame.sample_index + 1 + (choice_of(slot) >> 30));
    color += (1.0 - color.a) * frame.background;
    color.rgb = srgb_from_linear(color.rgb * (1.0 / max(color.a, 1e-20)));
    if (FURTHER && OUTLINED) color = outlined(color, imageLoad(notes, pixel).x);
    if (finishes || !FURTHER) imageStore(picture, pixel, color);
}

#endif
