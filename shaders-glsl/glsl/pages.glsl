// Finds the pages of a paged graph, and tells the host which ones rays have met. `paging/table.rs` is the other side.
//
// The words start with a directory for each level, which points at blocks of 8³ pages. A block's entry is the first word of
// its page, or 0 if the device lacks that. A page's key is the place of its block's pointer, and then its place in the block.
#ifndef PAGES_GLSL
#define PAGES_GLSL
#include "bits.glsl"

// How many pages this invocation has missed, and above that byte the last one's key.
uint missed = 0;
// The key that it will report: of a missing page if it has met one, and else of a watched one.
uint request = 0;
// The later misses of a ray follow from what a coarser level showed it, and may not be real.
const uint MOST_REQUESTS = 6;

// A page has 2^this cells along each edge.
uint cell_bits(uint level) {
    return PAGE_BITS - min(level, FLAT_PAGE_LEVEL);
}

uvec3 page_blocks(LevelInfo level) {
    return (level.size - 1 >> cell_bits(level.number) + 3) + 1;
}

LevelInfo level_above(LevelInfo level) {
    uvec3 blocks = page_blocks(level);
    level.directory += blocks.x * blocks.y * blocks.z;
    level.size = level.size + 1 >> 1;
    level.number++;
    return level;
}

uint page_key(LevelInfo level, uvec3 cell) {
    uvec3 page = cell >> cell_bits(level.number), blocks = page_blocks(level), block = page >> 3, place = page & 7;
    return level.directory + (block.z * blocks.y + block.y) * blocks.x + block.x << 9 | place.z << 6 | place.y << 3 | place.x;
}

uint page_entry(LevelInfo level, uint key) {
    return load_word(level.words, load_word(level.words, key >> 9) + (key & 511));
}

bool is_missing(uint entry) {
    return entry == PAGE_REPORTED;
}

// Each invocation orders the keys differently, so that a few neighbouring rays report all the pages that they share.
uint rank_of(uint key) {
    return key * (0x9e3779b1u + 0x61c88646u * gl_LocalInvocationIndex);
}

// Considers a page for the report if its entry asks for that. A missing one counts only where it `is_wanted`, and not as a stand-in.
void note_page(uint key, uint entry, bool is_wanted) {
    uint count = missed & 255;
    bool is_new_miss = is_wanted && is_missing(entry) && ((missed ^ key << 8) > 255 || count == 0) && count < 255;
    bool is_watched = (entry & PAGE_REPORTED) != 0 && !is_missing(entry);
    bool competes = is_new_miss ? count < MOST_REQUESTS : is_watched && count == 0;
    request = competes && (rank_of(key) > rank_of(request) || (is_new_miss && count == 0)) ? key : request;
    missed = is_new_miss ? key << 8 | count + 1 : missed;
}

// The place of an item in a cube with 2^bits of them along each edge.
uint place_in_cube(uvec3 item, uint bits) {
    item &= (1u << bits) - 1;
    return (item.z << bits | item.y) << bits | item.x;
}
#endif
