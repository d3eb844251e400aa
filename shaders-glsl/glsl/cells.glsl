// Fetches the palette entries of cells from the packed levels, in place. docs/internals/format.md has the bits.
#ifndef CELLS_GLSL
#define CELLS_GLSL
#include "entry.glsl"
#include "pages.glsl"

uniform Levels { LevelInfo levels[MAX_LEVELS]; } table;

// Cells and grid entries that this invocation has fetched.
uint fetches = 0;

// What is known about a level's layout when the shader is compiled. Aligned bricks have no field that straddles words.
const uint ANY_LAYOUT = 0, ALIGNED_BRICKS = 1, FLAT = 2;
// That of level 0.
const uint VOXEL_LAYOUT = ALIGNED_VOXELS ? ALIGNED_BRICKS : ANY_LAYOUT;
// That of the levels from OPACITY_LEVEL up.
const uint COARSE_LAYOUT = FLAT_ABOVE ? FLAT : ANY_LAYOUT;

// Cells are fetched four at a time. More would not fit the registers that keep a GPU's waves in flight.
struct Cells {
    uvec4 x;
    uvec4 y;
    uvec4 z;
    bool is_row;           // They follow each other along x, so the first and the last have all their bricks.
};

#define FOR_EACH_CELL(index) [[unroll]] for (uint index = 0; index < 4; index++)

// The first words of the cells' pages. While one of them is missing, all four cells move up a level.
uvec4 find_pages(inout LevelInfo level, inout Cells cells) {
    uvec4 pages = uvec4(0);
    bool is_wanted = true, lacks = true;
    [[dont_unroll]] while (lacks) {
        uvec4 keys;
        FOR_EACH_CELL(i) keys[i] = page_key(level, uvec3(cells.x[i], cells.y[i], cells.z[i]));
        FOR_EACH_CELL(i) pages[i] = page_entry(level, keys[i]);
        if (cells.is_row) pages.yz = mix(pages.ww, pages.xx, equal(keys.yz, keys.xx));

        // One page is noted at a time: a missing one if there is any, and else a watched one.
        uvec2 reported = uvec2(keys.x, pages.x);
        FOR_EACH_CELL(i) reported = (pages[i] & PAGE_REPORTED) != 0 && !is_missing(reported.y) ? uvec2(keys[i], pages[i]) : reported;
        note_page(reported.x, reported.y, is_wanted);

        lacks = is_missing(reported.y);
        is_wanted = false;
        RETEST(lacks);
        level = level_above(level);
        cells = Cells(cells.x >> 1, cells.y >> 1, cells.z >> 1, cells.is_row);
    }
    return pages & ~PAGE_REPORTED;
}

// Where a mixed brick's index for a cell lies, or with a `place` of 64 its table. For any other brick it is safe to read.
BitAddress place_in_brick(LevelInfo level, uint header, uint place) {
    return bit_address((header & 15) == 0 ? 0 : header >> 4 << (level.format & 31), place * (header & 15));
}

// A node takes up to three loads in a row: its brick's header, its index, and its place in the brick's table. Each is issued
// for all cells before any is used, so that four cells wait no longer than one. `fills_brick` tells whether a cell's whole
// brick has its node.
uvec4 nodes_of(uint known, LevelInfo level, Cells cells, out bvec4 fills_brick) {
    bool aligned = PAGED || known == ALIGNED_BRICKS, is_flat = !aligned && (known == FLAT || (level.format & FORMAT_FLAT) != 0);
    BitAddress addresses[4];
    uvec2 loaded[4];
    uvec4 headers = uvec4(1);
    bool has_mixed = true;
    if (is_flat) {
        FOR_EACH_CELL(i) addresses[i] = field_address(cells.z[i] * level.size.y + cells.y[i], cells.x[i], level.size.x, level.node_bits);
    } else {
        uvec3 bricks = (level.size + 3) >> 2;
        uvec4 brick = ((cells.z >> 2) * bricks.y + (cells.y >> 2)) * bricks.x + (cells.x >> 2);
        if (PAGED) {
            // The cells of a flat page are like uniform bricks.
            uvec4 pages = find_pages(level, cells);
            uint shift = level.number < FLAT_PAGE_LEVEL ? 2 : 0, bits = cell_bits(level.number) - shift;
            FOR_EACH_CELL(i) brick[i] = pages[i] + place_in_cube(uvec3(cells.x[i], cells.y[i], cells.z[i]) >> shift, bits);
        }
        uvec4 place = cells.x & 3 | (cells.y & 3) << 2 | (cells.z & 3) << 4;
        uint places = place.x | place.y << 8 | place.z << 16 | place.w << 24;
        bvec4 is_with_first = equal(brick, brick.xxxx);
        FOR_EACH_CELL(i) headers[i] = load_word(level.words, brick[i]);
        if (cells.is_row && !PAGED) headers.yz = mix(headers.ww, headers.xx, is_with_first.yz);
        FOR_EACH_CELL(i) addresses[i] = bit_address(0, 0);
        has_mixed = known != FLAT && ((headers.x | headers.y | headers.z | headers.w) & 15) != 0;
        if (has_mixed) {
            places = anew(places, headers.x);
            // The four indices of a brick's row are at most 32 bits, so one load has them all.
            uint start = cells.is_row ? 60 : 63;
            FOR_EACH_CELL(i) loaded[i] = load_field(level.words, place_in_brick(level, headers[i], places >> 8 * i & start), aligned);
            if (cells.is_row) {
                loaded[1] = is_with_first.y ? loaded[0] : loaded[3];
                loaded[2] = is_with_first.z ? loaded[0] : loaded[3];
            }
            FOR_EACH_CELL(i) {
                headers[i] = anew(headers[i], loaded[i].x);
                uint width = headers[i] & 15, place = anew(places, loaded[i].x) >> 8 * i & 63;
                uint indices = field_of(loaded[i], (place & start) * width & 31, 32, aligned);
                uint index = indices >> (place & ~start) * width & (1u << width) - 1;
                addresses[i] = place_in_brick(level, headers[i], 64) + bit_address(0, index * level.node_bits);
            }
        }
    }
    fills_brick = equal(headers & 15, uvec4(0));
    uvec4 nodes = headers >> 4;
    if (has_mixed) {
        // A node that is still unknown lends its register to its first bit.
        FOR_EACH_CELL(i) nodes[i] = fills_brick[i] ? nodes[i] : bit_of(addresses[i]);
        FOR_EACH_CELL(i) loaded[i] = load_field(level.words, addresses[i], aligned);
        FOR_EACH_CELL(i) nodes[i] = fills_brick[i] ? nodes[i] : level.first_node + field_of(loaded[i], nodes[i] & 31, level.node_bits, aligned);
    }
    if (PAGED && level.number >= FLAT_PAGE_LEVEL) fills_brick = bvec4(false);
    return nodes;
}

uint fetch_node(uint known, LevelInfo level, uvec3 cell, out bool fills_brick) {
    fetches++;
    bvec4 fill;
    // The compiler drops the loads whose results are not used.
    uint node = nodes_of(known, level, Cells(cell.xxxx, cell.yyyy, cell.zzzz, false), fill).x;
    fills_brick = fill.x;
    return node;
}

uvec2[4] fetch_entries(uint known, LevelInfo level, uvec2 palette, Cells cells) {
    fetches += 4;
    bvec4 fills_brick;
    uvec4 nodes = nodes_of(known, level, cells, fills_brick);
    uvec2 found[4];
    FOR_EACH_CELL(i) found[i] = load_entry(palette, nodes[i]);
    return found;
}

// A bit for each of four entries, which is set if that has something visible.
uint visible_bits(uvec2 found[4]) {
    uint bits = 0;
    FOR_EACH_CELL(i) bits |= uint((found[i].y & ENTRY_VISIBLE) != 0) << i;
    return bits;
}

// Two by two cells of one layer, x fastest.
Cells square_of(uvec2 low, uvec2 high, uint z) {
    return Cells(uvec2(low.x, high.x).xyxy, uvec2(low.y, high.y).xxyy, uvec4(z), false);
}

// Four cells along x. Those outside the level are the nearest ones inside.
Cells row_of(LevelInfo level, ivec3 first) {
    ivec3 last = ivec3(level.size) - 1;
    ivec2 row = clamp(first.yz, ivec2(0), last.yz);
    return Cells(uvec4(clamp(first.x + ivec4(0, 1, 2, 3), 0, last.x)), uvec4(row.x), uvec4(row.y), true);
}

#endif
