// The grid of opacities, which light reads in place of the coarse levels: one load for what would take up to six.
//
// It has a half float for each cell from OPACITY_LEVEL up. Each row repeats its first cell twice, and its last at least twice.
// Neither a paged graph nor glass has such a grid, and the coarse levels are read in its place.
#ifndef OPACITIES_GLSL
#define OPACITIES_GLSL
#include "lod.glsl"

#ifndef BY_ADDRESS
WORDS(opacities);
#endif

// One level of it.
struct Opacities {
    uint level;
    uint first_word;
    ivec3 size;
};

Opacities opacities_of(uint level) {
    return Opacities(level, table.levels[level].first_opacity_word, ivec3(level_size(level)));
}

// The word that has a cell, and the cell's first bit in it. Rows outside the level are the nearest ones inside.
uvec2 opacity_place(Opacities grid, ivec3 cell) {
    cell = clamp(cell, ivec3(-2, 0, 0), grid.size - ivec3(1, 1, 1));
    uint row_words = (grid.size.x + 4 + 7) / 8 * 4;
    return uvec2(grid.first_word + (cell.z * grid.size.y + cell.y) * row_words + (cell.x + 2 >> 1), (cell.x & 1) * 16);
}

// Those of four cells of a level, times PALETTE_SCALE.
vec4 opacities_in(uint known, LevelInfo level, Cells cells) {
    uvec2 found[4] = fetch_entries(known, level, frame.palette, cells);
    vec4 alphas;
    FOR_EACH_CELL(i) alphas[i] = scaled_value(found[i]).a;
    return alphas;
}

// These two give cells in a row along x, times PALETTE_SCALE.
vec2 two_opacities(Opacities grid, ivec3 first) {
    fetches++;
    uvec2 place = opacity_place(grid, first);
    uvec2 pair = uvec2(LOAD_WORD(opacities, frame.opacities, place.x), LOAD_WORD(opacities, frame.opacities, place.x + 1));
    return unpackHalf2x16(bits_from(pair, place.y));
}

vec4 four_opacities(Opacities grid, ivec3 first) {
    if (PAGED || GLAZING) return opacities_in(PAGED ? FLAT : ANY_LAYOUT, level_info(grid.level), row_of(level_info(grid.level), first));
    fetches++;
    uvec2 place = opacity_place(grid, first);
    uvec3 words;
    [[unroll]] for (uint i = 0; i < 3; i++) words[i] = LOAD_WORD(opacities, frame.opacities, place.x + i);
    return vec4(unpackHalf2x16(bits_from(words.xy, place.y)), unpackHalf2x16(bits_from(words.yz, place.y)));
}

// As `trilinear` would give it.
float coarse_opacity(uint level, vec3 point) {
    Opacities grid = opacities_of(level);
    vec3 weights;
    ivec3 corner = filter_corner(level, point, weights), low = kept_cell(level, corner), high = kept_cell(level, corner + 1);
    if (PAGED) {
        vec4 square = vec4(0);
        [[dont_unroll]] for (int z = 0; z < 2; z++) {
            square += (z == 0 ? 1.0 - weights.z : weights.z) * opacities_in(FLAT, level_info(level), square_of(low.xy, high.xy, z == 0 ? low.z : high.z));
            RETEST(z == 0);
        }
        vec2 row = mix(square.xy, square.zw, weights.y);
        return mix(row.x, row.y, weights.x) * (1.0 / PALETTE_SCALE);
    }
    vec2 near = mix(two_opacities(grid, low), two_opacities(grid, ivec3(low.x, high.y, low.z)), weights.y);
    vec2 far = mix(two_opacities(grid, ivec3(low.xy, high.z)), two_opacities(grid, ivec3(low.x, high.yz)), weights.y);
    vec2 row = mix(near, far, weights.z);
    return mix(row.x, row.y, high.x > low.x ? weights.x : 0.0) * (1.0 / PALETTE_SCALE);
}

#endif
