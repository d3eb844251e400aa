// Reconstructs values from the palette entries of cells. Colours are filtered; nodes never are.
#ifndef SAMPLING_GLSL
#define SAMPLING_GLSL
#include "lod.glsl"

struct Sample {
    vec4 color;            // Premultiplied.
    uint flags;            // Those of its entries. The linear filter keeps their least and most alpha in the bits between.
    int edge;              // With the nearest filter, the edge of the cell or brick around it that has this colour all over.
};

const Sample NOTHING_FILTERED = Sample(vec4(0), 0x7fff, 1);

// Voxels are wholly in or out of a segment, so opacity between them changes over 0.4 voxels and not over a whole
// one. Surfaces stay crisp when magnified, and an opaque sheet one voxel thick stays opaque between samples.
float steepening(Sample sum) {
    vec2 alphas = value_of(uvec2(0, sum.flags)).ba;
    float alpha = sum.color.a, middle = 0.5 * (alphas.x + alphas.y);
    return clamp(middle + 2.5 * (alpha - middle), alphas.x, alphas.y) / max(alpha, 1e-20);
}

// Adds one of the filter's two layers of four cells; layers 2 and 3 are those of the next level. Cells at the clip box's border
// repeat, so that what it cuts away does not blur its faces.
void add_layer(uint known, uint level, uint layer, float share, vec3 point, inout Sample sum) {
    uint sampled = level + (layer >> 1);
    vec3 weights;
    ivec3 corner = filter_corner(sampled, point, weights);
    uvec3 low = kept_cell(sampled, corner + ivec3(0, 0, layer & 1)), high = kept_cell(sampled, corner + 1);
    uvec2 found[4] = fetch_entries(known, level_info(sampled), frame.palette, square_of(low.xy, high.xy, low.z));
    if (known != ALIGNED_BRICKS) filter_corner(level + (anew(layer, found[0].y) >> 1), point, weights);
    weights.z = ((layer & 1) == 0 ? 1.0 - weights.z : weights.z) * share * (1.0 / PALETTE_SCALE);
    uint least = sum.flags & 0x7fff, most = sum.flags, flags = sum.flags;
    FOR_EACH_CELL(i) {
        vec2 shares = mix(1.0 - weights.xy, weights.xy, bvec2(i & 1, i & 2));
        sum.color += shares.x * shares.y * weights.z * scaled_value(found[i]);
        least = min(least, found[i].y >> 16 & 0x7fff);
        most = max(most, found[i].y);
        flags |= found[i].y;
    }
    sum.flags = least | flags & ENTRY_HIGHLIGHTED | most & 0xffff0000;
}

// Interpolates the eight cells around a point in `level`, and with a `fade` those of the next level too.
Sample trilinear(uint level, float fade, vec3 point, bool steepens) {
    Sample sum = NOTHING_FILTERED;
    uint layer = 0;
    bool goes_on = true;
    [[dont_unroll]] while (goes_on) {
        add_layer(ANY_LAYOUT, level, layer, layer > 1 ? fade : 1.0, point, sum);
        if (++layer == 2) sum.color *= (steepens && level == 0 ? steepening(sum) : 1.0) * (1.0 - fade);
        goes_on = layer < (fade > 0.0 ? 4 : 2);
        RETEST(goes_on);
    }
    return sum;
}

// The same for aligned voxels, whose fetch leaves the registers for straight code.
Sample trilinear_voxels(vec3 point) {
    Sample sum = NOTHING_FILTERED;
    [[unroll]] for (uint layer = 0; layer < 2; layer++) add_layer(ALIGNED_BRICKS, 0, layer, 1.0, point, sum);
    sum.color *= steepening(sum);
    return sum;
}

// The nearest filter has the registers to keep these for a whole band.
struct BandLevels {
    LevelInfo fine;
    LevelInfo coarse;
};

BandLevels levels_of(uint band) {
    return BandLevels(level_info(band >> 1), level_info((band + 1) >> 1));
}

// The cell that holds `voxel` in the band's levels.
Sample nearest(uint band, BandLevels levels, float fade, ivec3 voxel) {
    // The coarser level comes first. Where that is hidden, or is one segment, the finer one can only agree.
    Sample sum = Sample(vec4(0), 0, 1 << 30);
    uint level = ALIGNED_VOXELS ? 0 : (band + 1) >> 1;
    LevelInfo info = levels.coarse;
    float share = 1.0;
    bool goes_on = true;
    [[dont_unroll]] while (goes_on) {
        bool fills_brick;
        uint node = fetch_node(VOXEL_LAYOUT, info, voxel >> level, fills_brick);
        uvec2 entry = load_entry(frame.palette, node);
        sum.color += share * (value_of(entry) - sum.color);
        sum.flags = entry.y & ENTRY_FLAGS;
        sum.edge = (fills_brick && sum.edge > 4 << level ? 4 : 1) << level;
        if (ALIGNED_VOXELS) break;
        goes_on = level > band >> 1 && (entry.y & ENTRY_VISIBLE) != 0 && node >= frame.source_count;
        share = 1.0 - fade;
        level--;
        info = levels.fine;
        RETEST(goes_on);
    }
    return sum;
}

// The sample at time t, where the ray is at `point` and in `voxel`.
Sample sample_band(uint band, BandLevels levels, float t, vec3 point, ivec3 voxel) {
    if (ALIGNED_VOXELS) return LINEAR ? trilinear_voxels(point) : nearest(0, levels, 0.0, voxel);
    return LINEAR ? trilinear(band >> 1, fade_at(band, t), point, true) : nearest(band, levels, fade_at(band, t), voxel);
}

#endif
