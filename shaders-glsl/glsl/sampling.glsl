// Reconstructs values from the palette entries of cells. Colours are filtered; nodes never are.

// The flags of the entries that the last sample was made of.
uint sampled_flags = 0;
// The node that was fetched last.
uint sampled_node = 0;

// What is known about a level when the shader is compiled.
const uint ANY_LABELS = 0, ALIGNED_LABELS = 1, COARSE_LABELS = 2, ANY_NORMALS = 3;

uvec2 entry_of(uint kind, LevelInfo level, ivec3 cell, out bool fills_brick) {
    bool of_normals = kind == ANY_NORMALS;
    uint node = kind == ALIGNED_LABELS ? fetch_aligned_node(level, uvec3(cell), fills_brick)
                                       : fetch_node(of_normals, kind == COARSE_LABELS && FLAT_ABOVE, level, uvec3(cell), fills_brick);
    sampled_node = node;
    return load_entry(of_normals, of_normals ? frame.light_palette : frame.palette, node);
}

// Interpolates the eight cells around a point. Those at the clip box's border repeat, so that what it cuts away does
// not blur its faces. `alphas` is their least and most.
vec4 trilinear(uint kind, LevelInfo level, float edge, vec3 point, out vec2 alphas) {
    vec3 place = point / edge - 0.5, corner = floor(place), weights = place - corner;
    ivec3 last = clamp(ivec3(ceil(frame.clip_high / edge)), ivec3(1), ivec3(level.size)) - 1;
    ivec3 first = min(ivec3(frame.clip_low / edge), last);
    ivec3 low = clamp(ivec3(corner), first, last), high = clamp(ivec3(corner) + 1, first, last);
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

// One level's premultiplied colour at `point`, which lies in `voxel`.
vec4 sample_level(uint kind, LevelInfo info, uint level, vec3 point, ivec3 voxel, out bool fills_brick) {
    if (!LINEAR) {
        uvec2 entry = entry_of(kind, info, voxel >> level, fills_brick);
        sampled_flags = entry.y;
        return value_of(entry);
    }
    fills_brick = false;
    vec2 alphas;
    vec4 color = trilinear(kind, info, cell_edge(level), point, alphas);
    return level == 0 ? steepen(color, alphas) : color;
}

// The colour at time t, where the ray is at `point` and in `voxel`. With the nearest filter, `edge` is that of the cell
// or brick around the voxel that has this colour all over.
vec4 sample_span(Span span, float t, vec3 point, ivec3 voxel, out int edge) {
    bool fills_brick;
    if (span.aligned) {
        vec4 color = sample_level(ALIGNED_LABELS, span.fine, 0, point, voxel, fills_brick);
        edge = fills_brick ? 4 : 1;
        return color;
    }
    // The coarser level comes first. Where that is hidden, or is one segment, the finer one can only agree.
    float share = 1.0;
    vec4 sum = vec4(0);
    uint level = span.level + uint(span.fades);
    bool goes_on = true;
    edge = 1;
    [[dont_unroll]] while (goes_on) {
        LevelInfo info = span.coarse;
        if (level == span.level) info = span.fine;
        sum += share * (sample_level(ANY_LABELS, info, level, point, voxel, fills_brick) - sum);
        edge = (fills_brick && (share == 1.0 || edge > 4 << level) ? 4 : 1) << level;
        goes_on = level > span.level && (sampled_flags & ENTRY_VISIBLE) != 0 && (LINEAR || sampled_node >= frame.source_count);
        share = 1.0 - fade_at(span.band, t);
        level--;
        if (!goes_on) break;
    }
    return sum;
}
