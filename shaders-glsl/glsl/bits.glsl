// Reads fields of packed bits in place. Two macros give a shader its four builds:
//
// - With INT64 the address of a bit is one 64 bit number. Without, it is a word and a bit after that.
// - With BY_ADDRESS, `where` is a buffer address. Without, it is a word offset into a texel buffer, which reaches further
//   than a storage buffer on small devices.
#ifndef BITS_GLSL
#define BITS_GLSL
#include "common.glsl"

#ifdef BY_ADDRESS

layout(buffer_reference, buffer_reference_align = 4) buffer WordAt { uint word; };
layout(buffer_reference, buffer_reference_align = 8) buffer EntryAt { uvec2 entry; };

// The address of an element of 2^size_bits bytes.
uvec2 element_at(uvec2 where, uint index, uint size_bits) {
#ifdef INT64
    return unpackUint2x32(packUint2x32(where) + (uint64_t(index) << size_bits));
#else
    uint carry, low = uaddCarry(where.x, index << size_bits, carry);
    return uvec2(low, where.y + (index >> (32 - size_bits)) + carry);
#endif
}

#define LOAD_WORD(binding, where, index) WordAt(element_at(where, index, 2)).word
uvec2 load_entry(uvec2 where, uint node) { return EntryAt(element_at(where, node, 3)).entry; }

#else

WORDS(words);
uniform utextureBuffer entries;

#define LOAD_WORD(binding, where, index) imageLoad(binding, int((where).x + (index))).x
uvec2 load_entry(uvec2 where, uint node) { return texelFetch(entries, int(node)).xy; }

#endif

uint load_word(uvec2 where, uint index) { return LOAD_WORD(words, where, index); }

#ifdef INT64

#define BitAddress uint64_t

BitAddress bit_address(uint word, uint bit) { return (uint64_t(word) << 5) + bit; }
uint word_of(BitAddress address) { return uint(address >> 5); }
uint bit_of(BitAddress address) { return uint(address) & 31; }
uint bits_from(uvec2 pair, uint bit) { return uint(packUint2x32(pair) >> bit); }

// Where a field of a table lies, whose rows have `length` fields of `width` bits.
BitAddress field_address(uint row, uint column, uint length, uint width) {
    return uint64_t(row) * (length * width) + column * width;
}

#else

#define BitAddress uvec2

BitAddress bit_address(uint word, uint bit) { return uvec2(word, bit); }
uint word_of(BitAddress address) { return address.x + (address.y >> 5); }
uint bit_of(BitAddress address) { return address.y & 31; }
uint bits_from(uvec2 pair, uint bit) { return pair.x >> bit | pair.y << 1 << (31 - bit); }

// 32 rows fill whole words.
BitAddress field_address(uint row, uint column, uint length, uint width) {
    return uvec2((row >> 5) * (length * width), (row & 31) * (length * width) + column * width);
}

#endif

// A field is loaded and then taken apart in two steps, so that several loads can be under way at once. `aligned` vouches
// that the field lies within one word.
uvec2 load_field(uvec2 where, BitAddress address, bool aligned) {
    uint word = word_of(address);
    return uvec2(load_word(where, word), aligned ? 0 : load_word(where, word + 1));
}

uint field_of(uvec2 loaded, uint bit, uint width, bool aligned) {
    return (aligned ? loaded.x >> bit : bits_from(loaded, bit)) & (width < 32 ? (1u << (width & 31)) - 1 : ~0u);
}

#endif
