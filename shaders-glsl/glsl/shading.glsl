// Lights a surface. The result is a factor on its colour and a white highlight to add.

// The host's `lighting.rs` has the same model, for the sources of the graph of normals.
vec2 reflected_light(vec3 normal, float open, float sun) {
    float facing = max(dot(normal, frame.light), 0.0);
    vec3 halfway = normalize(frame.light + vec3(0, 0, 1.0001));
    float highlight = pow(max(dot(normal, halfway), 1e-4), frame.shininess) * min(4.0 * facing, 1.0);
    float ambient = frame.ambient * (0.5 + 0.5 * max(normal.z, 0.0));
    return vec2(ambient * open + frame.diffuse * facing * sun, frame.specular * highlight * sun);
}

// Light that was computed at the sources of the graph of normals and filtered through it, over the weight of the
// voxels that have a normal.
vec3 prefiltered_light(uint level, float fade, vec3 point, bool wanted) {
    vec4 sum = vec4(0);
    [[dont_unroll]] for (uint above = 0; wanted && above <= 1; above++) {
        work++;
        vec2 alphas;
        vec4 light = trilinear(ANY_NORMALS, level_info(true, level + above), cell_edge(level + above), point, alphas);
        sum += (above == 0 ? 1.0 - fade : fade) * light;
        if (!(fade > 0.0) || above == 1) break;
    }
    return sum.rga;
}

// `is_cut` says that the surface is the face by which the ray entered. Loops run only where `wanted` is set, since
// software drivers execute both sides of a branch.
vec2 light_surface(Ray ray, float t, bool is_cut, bool wanted) {
    uint band = band_at(t), level = band >> 1;
    float fade = fade_at(band, t);
    vec3 point = point_at(ray, t), toward_eye = -normalize(ray.direction);

    vec3 stored = vec3(0);
    if (SHADING == SHADE_NORMALS) {
        stored = prefiltered_light(level, fade, point - 0.5 * cell_edge(level) * toward_eye, wanted && !is_cut);
        wanted = wanted && stored.z < 0.01;
    }

    vec3 normal = gradient_normal(level, fade, point, wanted && !is_cut);
    normal = normalize(is_cut ? ray.face : normal + 1e-6 * toward_eye);
    // Filtering can turn the normal of a thin sheet away from the eye. Mirroring it back leaves no seam.
    normal -= 2.0 * min(dot(normal, toward_eye), 0.0) * toward_eye;
    mat3 view_from_normal = mat3(frame.view_from_normal[0].xyz, frame.view_from_normal[1].xyz, frame.view_from_normal[2].xyz);
    vec3 view_normal = normalize(view_from_normal * normal);

    if (SHADING == SHADE_NORMALS) return stored.z < 0.01 ? reflected_light(view_normal, 1.0, 1.0) : stored.xy / stored.z;
    // Nothing can shade a cut face, since the drawn region is convex.
    wanted = wanted && !is_cut;
    float open = openness(level, fade, point, normal, SHADING == SHADE_FULL ? 5 : 2, wanted);
    float sun = 0.3 + 0.7 * open;
    if (SHADING == SHADE_FULL) sun = 0.2 * open + 0.8 * sunlight(level, fade, point, normal, wanted && dot(view_normal, frame.light) > 0.0);
    return reflected_light(view_normal, open, sun);
}
