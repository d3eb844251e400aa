// The slope of opacity, from which surfaces get their normals.
#ifndef GRADIENT_GLSL
#define GRADIENT_GLSL
#include "opacities.glsl"

// Slopes are trilinearly interpolated Sobel gradients, per cell. Narrower filters over- and underestimate a slope by turns
// as a surface passes through a cell, which shows as rings: on a ball this one errs by 1.8°, and the slope of a quadratic
// B-spline by 5.7°.
//
// This is the share of one row in it, out of 4 × 4 rows of four cells. `f` is the place between the middle cells. Along each
// axis the cells weigh (1 - f, 2 - f, 1 + f, f) in the mean, and (f - 1, -f, 1 - f, f) in the difference.
vec3 slope_of_row(vec4 alphas, ivec2 row, vec3 f) {
    bvec2 is_low = lessThan(row, ivec2(2));
    vec2 means = mix(vec2(3 - row) + f.yz, vec2(row + 1) - f.yz, is_low);
    vec2 differences = mix(vec2(1), vec2(-1), is_low) * mix(1.0 - f.yz, f.yz, bvec2(row & 1));
    float mean = dot(vec4(1.0 - f.x, 2.0 - f.x, 1.0 + f.x, f.x), alphas), difference = dot(vec4(f.x - 1.0, -f.x, 1.0 - f.x, f.x), alphas);
    return vec3(difference, mean * differences) * vec3(means.x * means.y, means.yx) * (1.0 / (32.0 * PALETTE_SCALE));
}

// From the graph, for level 1, which the grid of opacities lacks.
vec3 fine_slope(vec3 point, bool wanted) {
    uint level = min(1, frame.top_level);
    LevelInfo info = level_info(level);
    vec3 f, slope = vec3(0);
    ivec3 first = filter_corner(level, point, f) - 1;
    [[dont_unroll]] for (int number = 0; wanted && number < 16; number++) {
        ivec2 row = ivec2(number & 3, number >> 2);
        slope += slope_of_row(opacities_in(ANY_LAYOUT, info, row_of(info, first + ivec3(0, row))), row, f);
        RETEST(number < 15);
    }
    return slope;
}

vec3 coarse_slope(uint level, vec3 point, bool wanted) {
    Opacities grid = opacities_of(min(level, frame.top_level));
    vec3 f, slope = vec3(0);
    ivec3 first = filter_corner(grid.level, point, f) - 1;
    [[dont_unroll]] for (int z = 0; wanted && z < 4; z++) {
        [[unroll]] for (int y = 0; y < 4; y++) slope += slope_of_row(four_opacities(grid, first + ivec3(0, y, z)), ivec2(y, z), f);
        RETEST(z < 3);
    }
    return slope;
}

// From the two levels above the drawn one. The first still holds thin structures, and the second smooths away the
// terraces that voxels leave on wide ones.
vec3 opacity_slope(uint level, float fade, vec3 point, bool wanted) {
    const float WIDE = 2.0;
    vec3 shares = vec3(1.0 - fade, mix(WIDE, 1.0, fade), WIDE * fade);
    bool is_fine = level + 1 < OPACITY_LEVEL;
    vec3 slope = shares.x * fine_slope(point, wanted && is_fine);
    [[dont_unroll]] for (uint above = is_fine ? 2 : 1; wanted; above++) {
        slope += (above == 1 ? shares.x : above == 2 ? shares.y : shares.z) * coarse_slope(level + above, point, wanted);
        wanted = above < (fade > 0.0 ? 3 : 2);
        RETEST(wanted);
    }
    return slope;
}

#endif
