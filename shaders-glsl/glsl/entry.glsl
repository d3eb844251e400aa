// A palette entry: four half floats, whose unused signs carry flags that are ORed through the graph.
#ifndef ENTRY_GLSL
#define ENTRY_GLSL
#include "common.glsl"

const uint ENTRY_FLAGS = ENTRY_VISIBLE | ENTRY_HIGHLIGHTED;

// The value times PALETTE_SCALE.
vec4 scaled_value(uvec2 entry) {
    return vec4(unpackHalf2x16(entry.x), unpackHalf2x16(entry.y & ~ENTRY_FLAGS));
}

vec4 value_of(uvec2 entry) {
    return scaled_value(entry) * (1.0 / PALETTE_SCALE);
}

// For values that are neither negative nor too large. packHalf2x16 may truncate, which would darken each level of the
// graph a little more, and takes a third of the palette's time on lavapipe.
uint nearest_halves(vec2 values) {
    const float LEAST_NORMAL = 1.0 / 16384.0;
    uvec2 bits = floatBitsToUint(max(values, 0.5 * (values + LEAST_NORMAL))) - (112u << 23);
    bits = (bits + 0xfff + (bits >> 13 & 1)) >> 13;
    return bits.x | bits.y << 16;
}

uvec2 mix_entries(uvec2 a, uvec2 b, float weight) {
    // In this form equal inputs give exactly themselves, so a mixture of opaque segments stays opaque.
    precise vec4 value = scaled_value(a) + weight * (scaled_value(b) - scaled_value(a));
    return uvec2(nearest_halves(value.xy), nearest_halves(value.zw) | ((a.y | b.y) & ENTRY_FLAGS));
}

#endif
