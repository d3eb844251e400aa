// Fetches the node of a cell from the packed levels, in place. docs/format.md describes the bits.
//
// `of_normals` picks the graph. It is a constant at every call, so only one side is compiled.

layout(binding = 0) uniform Levels { LevelInfo levels[2 * MAX_LEVELS]; };
#ifndef BY_ADDRESS
layout(binding = 1) uniform utextureBuffer label_words;
layout(binding = 2) uniform utextureBuffer color_entries;
layout(binding = 3) uniform utextureBuffer normal_words;
layout(binding = 4) uniform utextureBuffer light_entries;
#endif

// Cells and grid entries that this invocation has fetched.
uint fetches = 0;

uint load_word(bool of_normals, uvec2 words, uint index) {
    return of_normals ? LOAD_WORD(normal_words, words, index) : LOAD_WORD(label_words, words, index);
}

uvec2 load_entry(bool of_normals, uvec2 palette, uint node) {
    return of_normals ? LOAD_ENTRY(light_entries, palette, node) : LOAD_ENTRY(color_entries, palette, node);
}

// The 32 bits that start `bit` bits after a word's first.
uint load_bits(bool of_normals, uvec2 words, uint word, uint bit) {
    word += bit >> 5;
    return bits_across(load_word(of_normals, words, word), load_word(of_normals, words, word + 1), bit);
}

uint load_header(bool of_normals, LevelInfo level, uvec3 cell) {
    uvec3 bricks = (level.size + 3) >> 2, brick = cell >> 2;
    return load_word(of_normals, level.words, (brick.z * bricks.y + brick.y) * bricks.x + brick.x);
}

uint place_in_brick(uvec3 cell) {
    return (cell.x & 3) | (cell.y & 3) << 2 | (cell.z & 3) << 4;
}

// For any level; `is_flat` may vouch for its layout. `fills_brick` tells whether the whole brick has this node.
uint fetch_node(bool of_normals, bool is_flat, LevelInfo level, uvec3 cell, out bool fills_brick) {
    fetches++;
    uint node, word, bit;
    fills_brick = false;
    if (is_flat || (level.format & FORMAT_FLAT) != 0) {
        // 32 rows fill whole words.
        uint row = cell.z * level.size.y + cell.y;
        word = (row >> 5) * level.size.x * level.node_bits;
        bit = ((row & 31) * level.size.x + cell.x) * level.node_bits;
    } else {
        uint header = load_header(of_normals, level, cell);
        uint width = header & 15;
        node = header >> 4;
        fills_brick = width == 0;
        if (!fills_brick) {
            word = node << level.format;
            uint index = load_bits(of_normals, level.words, word, place_in_brick(cell) * width) & ((1u << width) - 1);
            bit = 64 * width + index * level.node_bits;
        }
    }
    if (!fills_brick) node = level.first_node + (load_bits(of_normals, level.words, word, bit) & low_mask(level.node_bits));
    return node;
}

// The same with half the loads, for bricks of labels whose fields never straddle words.
uint fetch_aligned_node(LevelInfo level, uvec3 cell, out bool fills_brick) {
    fetches++;
    uint header = load_header(false, level, cell);
    uint width = header & 15, node = header >> 4;
    fills_brick = width == 0;
    if (!fills_brick) {
        uint payload = node << level.format, bit = place_in_brick(cell) * width;
        uint index = (load_word(false, level.words, payload + (bit >> 5)) >> (bit & 31)) & ((1u << width) - 1);
        bit = 64 * width + index * level.node_bits;
        node = load_word(false, level.words, payload + (bit >> 5)) >> (bit & 31);
        node = level.first_node + (node & low_mask(level.node_bits));
    }
    return node;
}
