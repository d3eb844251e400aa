// The slope of opacity, from which surfaces get their normals.

// The trilinearly interpolated Sobel gradient of a level's opacities, per cell. Narrower filters over- and
// underestimate a slope by turns as a surface passes through a cell, which shows as rings: on a ball this one errs
// by 1.8°, and the slope of a quadratic B-spline by 5.7°.
vec3 opacity_slope(uint kind, uint level_index, vec3 point, bool wanted) {
    level_index = min(level_index, frame.top_level);
    LevelInfo level = level_info(false, level_index);
    vec3 place = point / cell_edge(level_index) - 0.5, corner = floor(place), f = place - corner;
    // For each axis, the weights of four cells in the mean and in the difference.
    mat3x4 means = 0.25 * transpose(mat4x3(1.0 - f, 2.0 - f, 1.0 + f, f));
    mat3x4 differences = 0.5 * transpose(mat4x3(f - 1.0, -f, 1.0 - f, f));
    vec3 gradient = vec3(0);
    [[dont_unroll]] for (int number = 0; wanted && number < 16; number++) {
        work++;
        ivec2 row = ivec2(number & 3, number >> 2);
        vec4 alphas;
        [[unroll]] for (int x = 0; x < 4; x++) {
            ivec3 cell = clamp(ivec3(corner) + ivec3(x, row) - 1, ivec3(0), ivec3(level.size) - 1);
            bool fills_brick;
            alphas[x] = scaled_value(entry_of(kind, level, cell, fills_brick)).a;
        }
        vec4 pick_y = vec4(equal(row.xxxx, ivec4(0, 1, 2, 3))), pick_z = vec4(equal(row.yyyy, ivec4(0, 1, 2, 3)));
        vec3 mean = vec3(dot(means[0], alphas), dot(means[1], pick_y), dot(means[2], pick_z));
        vec3 difference = vec3(dot(differences[0], alphas), dot(differences[1], pick_y), dot(differences[2], pick_z));
        gradient += difference * mean.yzx * mean.zxy;
        if (number == 15) break;
    }
    return gradient * (1.0 / PALETTE_SCALE);
}

// An outward normal of any length, from the two levels above the drawn one. The first still holds thin structures,
// and the second smooths away the terraces that voxels leave on wide ones.
vec3 gradient_normal(uint level, float fade, vec3 point, bool wanted) {
    const float WIDE = 2.0;
    vec3 slope = (1.0 - fade) * opacity_slope(ANY_LABELS, level + 1, point, wanted);
    [[dont_unroll]] for (uint above = 2; wanted && above <= 3; above++) {
        work++;
        float share = above == 2 ? mix(WIDE, 1.0, fade) : WIDE * fade;
        slope += share * opacity_slope(COARSE_LABELS, level + above, point, wanted);
        if (!(fade > 0.0) || above == 3) break;
    }
    return -slope;
}
