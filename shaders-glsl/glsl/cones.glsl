// Ambient occlusion, by cones through the mipmap. It is filtered for the current colours already, so
// a few samples stand for a whole cone, with no noise and nothing to precompute.
//
// Cones live in voxel space, where cells are cubes whatever the spacing, and so never graze their own surface.
#ifndef CONES_GLSL
#define CONES_GLSL
#include "opacities.glsl"

// How far a point lies outside what is drawn; negative inside.
float height_above_clip(vec3 point) {
    vec3 heights = max(frame.clip_low - point, point - frame.clip_high);
    float height = max(max(heights.x, heights.y), heights.z);
    if (!CUTTING) return height;
    for (uint index = 0; index < frame.plane_count; index++) {
        height = max(height, dot(uniforms.frames[0].planes[index].xyz, point) + uniforms.frames[0].planes[index].w);
    }
    return height;
}

// The mean opacity around a point. What is cut away casts no shadow.
float opacity_around(uint level, vec3 point) {
    level = min(level, frame.top_level);
    float kept = clamp(0.5 - height_above_clip(point) * cells_per_voxel(level), 0.0, 1.0);
    return kept * coarse_opacity(level, point);
}

// The share of ambient light that reaches a surface, along three rays around its unit normal. Each sample is twice
// as far out and one level coarser than the one before, for `octaves` doublings.
float openness(uint level, float fade, vec3 point, vec3 normal, uint octaves, bool wanted) {
    // The camera's frame, turned onto the normal, has its only seam where surfaces face away.
    vec3 tangent = frame.sideways - (normal + frame.backward) * (dot(normal, frame.sideways) / max(1.0 + dot(normal, frame.backward), 1e-3));
    vec3 bitangent = cross(normal, tangent);
    vec3 open = vec3(1);
    uint cone = 0, octave = 0, end = octaves + uint(fade > 0.0);
    [[dont_unroll]] while (wanted && octave < end) {
        vec2 around = cone == 0 ? vec2(0, 1) : vec2(cone == 1 ? 0.866 : -0.866, -0.5);
        vec3 direction = 0.66 * normal + 0.75 * (around.x * tangent + around.y * bitangent);
        uint sampled = level + OPACITY_LEVEL + octave;
        vec3 place = point + 2.0 * cell_edge(sampled) * direction;
        float share = octave == 0 ? 1.0 - fade : octave == octaves ? fade : 1.0;
        float clear = 1.0 - share * opacity_around(sampled, place);
        open *= mix(vec3(1), vec3(clear), equal(uvec3(cone), uvec3(0, 1, 2)));
        octave += uint(cone == 2);
        cone = cone == 2 ? 0 : cone + 1;
        RETEST(octave < end);
    }
    return (open.x + open.y + open.z) / 3.0;
}

#endif
