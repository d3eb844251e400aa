// Reconstructs values from the palette entries of cells. Colours are filtered; nodes never are.

// The flags of the entries that the last sample was made of.
uint sampled_flags = 0;

// What is known about a level when the shader is compiled.
const uint ANY_LABELS = 0, ALIGNED_LABELS = 1, COARSE_LABELS = 2, ANY_NORMALS = 3;

uvec2 entry_of(uint kind, LevelInfo level, ivec3 cell, out bool fills_brick) {
    bool of_normals = kind == ANY_NORMALS;
    uint node = kind == ALIGNED_LABELS ? fetch_aligned_node(level, uvec3(cell), fills_brick)
                                       : fetch_node(of_normals, kind == COARSE_LABELS && FLAT_ABOVE, level, uvec3(cell), fills_brick);
    return load_entry(of_normals, of_normals ? frame.light_palette : frame.palette, node);
}

// Interpolates the eight cells around a point, repeating those at the border. `alphas` is their least and most.
vec4 trilinear(uint kind, LevelInfo level, float edge, vec3 point, out vec2 alphas) {
    vec3 place = point / edge - 0.5, corner = floor(place), weights = place - corner;
    ivec3 last = ivec3(level.size) - 1;
    ivec3 low = clamp(ivec3(corner), ivec3(0), last), high = clamp(ivec3(corner) + 1, ivec3(0), last);
    vec4 sum = vec4(0);
    alphas = vec2(FAR, 0);
    sampled_flags = 0;
    [[unroll]] for (uint index = 0; index < 8; index++) {
        bvec3 upper = bvec3(index & 1, index & 2, index & 4);
        bool fills_brick;
        uvec2 entry = entry_of(kind, level, mix(low, high, upper), fills_brick);
        vec4 value = scaled_value(entry);
        vec3 shares = mix(1.0 - weights, weights, upper);
        sum += shares.x * shares.y * shares.z * value;
        alphas = vec2(min(alphas.x, value.a), max(alphas.y, value.a));
        sampled_flags |= entry.y;
    }
    alphas *= 1.0 / PALETTE_SCALE;
    return sum * (1.0 / PALETTE_SCALE);
}

// Voxels are wholly in or out of a segment, so opacity between them changes over 0.4 voxels and not over a whole
// one. Surfaces stay crisp when magnified, and an opaque sheet one voxel thick stays opaque between samples.
vec4 steepen(vec4 color, vec2 alphas) {
    float middle = 0.5 * (alphas.x + alphas.y);
    float alpha = clamp(middle + 2.5 * (color.a - middle), alphas.x, alphas.y);
    return vec4(color.rgb * (alpha / max(color.a, 1e-20)), alpha);
}

// The premultiplied colour at time t, where the ray is at `point` and in `voxel`. `constant_level` is the level of
// the largest cell around the voxel that is known to have this one colour.
vec4 sample_span(Span span, float t, vec3 point, ivec3 voxel, out uint constant_level) {
    uint kind = span.aligned ? ALIGNED_LABELS : ANY_LABELS;
    float fade = fade_at(span.band, t);
    vec4 sum = vec4(0);
    bool coarse = false;
    [[dont_unroll]] while (true) {
        LevelInfo info = span.fine;
        if (coarse) info = span.coarse;
        uint level = span.level + uint(coarse);
        vec4 color;
        if (LINEAR) {
            vec2 alphas;
            color = trilinear(kind, info, cell_edge(level), point, alphas);
            if (level == 0) color = steepen(color, alphas);
        } else {
            bool fills_brick;
            uvec2 entry = entry_of(kind, info, voxel >> level, fills_brick);
            color = value_of(entry);
            sampled_flags = entry.y;
            if (!coarse) constant_level = fills_brick ? level + 2 : level;
        }
        sum = coarse ? sum + fade * (color - sum) : color;
        if (span.aligned || coarse || !span.fades) break;
        coarse = true;
    }
    return sum;
}
