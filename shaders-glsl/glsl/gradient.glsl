// The slope of opacity, from which surfaces get their normals.

// The gradient, per cell, of the quadratic B-spline through a level's opacities. Unlike the slope of a trilinear
// filter it is continuous, so surfaces show no facets.
vec3 opacity_slope(uint kind, uint level_index, vec3 point, bool wanted) {
    level_index = min(level_index, frame.top_level);
    LevelInfo level = level_info(false, level_index);
    vec3 place = point / cell_edge(level_index), centre = floor(place), f = place - centre;
    // For each axis, the three cells' weights and their derivatives.
    mat3 weights = transpose(mat3(0.5 * (1.0 - f) * (1.0 - f), 0.75 - (f - 0.5) * (f - 0.5), 0.5 * f * f));
    mat3 slopes = transpose(mat3(f - 1.0, 1.0 - 2.0 * f, f));
    vec3 gradient = vec3(0);
    ivec2 row = ivec2(0);
    [[dont_unroll]] while (wanted && row.y < 3) {
        work++;
        vec3 alphas;
        [[unroll]] for (int x = 0; x < 3; x++) {
            ivec3 cell = clamp(ivec3(centre) + ivec3(x, row) - 1, ivec3(0), ivec3(level.size) - 1);
            bool fills_brick;
            alphas[x] = scaled_value(entry_of(kind, level, cell, fills_brick)).a;
        }
        vec3 pick_y = vec3(equal(row.xxx, ivec3(0, 1, 2))), pick_z = vec3(equal(row.yyy, ivec3(0, 1, 2)));
        vec3 weight = vec3(dot(weights[0], alphas), dot(weights[1], pick_y), dot(weights[2], pick_z));
        vec3 slope = vec3(dot(slopes[0], alphas), dot(slopes[1], pick_y), dot(slopes[2], pick_z));
        gradient += slope * weight.yzx * weight.zxy;
        row = row.x == 2 ? ivec2(0, row.y + 1) : ivec2(row.x + 1, row.y);
    }
    return gradient * (1.0 / PALETTE_SCALE);
}

// An outward normal of any length, from the two levels above the drawn one. The first still holds thin structures,
// and the second smooths away the terraces that voxels leave on wide ones.
vec3 gradient_normal(uint level, float fade, vec3 point, bool wanted) {
    const float WIDE = 1.6;
    vec3 slope = (1.0 - fade) * opacity_slope(ANY_LABELS, level + 1, point, wanted);
    [[dont_unroll]] for (uint above = 2; wanted && above <= (fade > 0.0 ? 3 : 2); above++) {
        work++;
        float share = above == 2 ? mix(WIDE, 1.0, fade) : WIDE * fade;
        slope += share * opacity_slope(COARSE_LABELS, level + above, point, wanted);
    }
    return -slope;
}
