#version 460
// Evaluates one stage of the graph: each node interpolates two entries of earlier stages.
#include "common.glsl"
#include "access.glsl"
#include "entry.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { PaletteStage pushed; };
layout(binding = 0) uniform utextureBuffer codebook;

// Copied before any branch; see march.comp.
PaletteStage stage;

#ifdef BY_ADDRESS
uvec2 load_entry(uint node) { return ENTRY_AT(stage.palette, node); }
void store_entry(uint node, uvec2 entry) { ENTRY_AT(stage.palette, node) = entry; }
#else
layout(binding = 1) uniform utextureBuffer records;
layout(binding = 2, rg32ui) uniform uimageBuffer palette;
uvec2 load_entry(uint node) { return imageLoad(palette, int(node)).xy; }
void store_entry(uint node, uvec2 entry) { imageStore(palette, int(node), uvec4(entry, 0, 0)); }
#endif

// The 64 bits that start `bit` bits after a word's first.
uvec2 window_at(uint word, uint bit) {
    word += bit >> 5;
    uint middle = LOAD_WORD(records, stage.records, word + 1);
    return uvec2(bits_across(LOAD_WORD(records, stage.records, word), middle, bit),
                 bits_across(middle, LOAD_WORD(records, stage.records, word + 2), bit));
}

uvec2 drop_bits(uvec2 window, uint count) {
    return uvec2(bits_across(window.x, window.y, count), window.y >> count);
}

void main() {
    stage = pushed;
    uint index = line_index(LINE_GROUP);
    if (index >= stage.count) return;

    // 32 records fill whole words.
    uint inputs = 2 * stage.input_bits, width = inputs + stage.weight_bits;
    uint word = uint(packUint2x32(stage.first_bit) >> 5) + (index >> 5) * width;
    uint bit = (stage.first_bit.x & 31) + (index & 31) * width;
    uvec2 from_a = window_at(word, bit), from_b = drop_bits(from_a, stage.input_bits);
    uvec2 from_code = WIDE_RECORDS ? window_at(word, bit + inputs) : drop_bits(from_b, stage.input_bits);
    uint a = from_a.x & low_mask(stage.input_bits), b = from_b.x & low_mask(stage.input_bits);
    uint code = from_code.x & low_mask(stage.weight_bits);
    float weight = TRAINED_WEIGHTS ? uintBitsToFloat(texelFetch(codebook, int(code)).x)
                                   : float(int(code)) / float(1 << stage.weight_bits);
    store_entry(stage.first_node + index, mix_entries(load_entry(a), load_entry(b), weight));
}
