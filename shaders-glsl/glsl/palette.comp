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

// The 64 bits from a bit address on.
uint64_t window_at(uint64_t bit) {
    uint word = uint(bit >> 5), shift = uint(bit) & 31;
    uint64_t low = packUint2x32(uvec2(LOAD_WORD(records, stage.records, word), LOAD_WORD(records, stage.records, word + 1)));
    uint64_t high = uint64_t(LOAD_WORD(records, stage.records, word + 2)) << 32;
    return (low >> shift) | (high << (32 - shift));
}

void main() {
    stage = pushed;
    uint index = line_index(LINE_GROUP);
    if (index >= stage.count) return;

    uint inputs = 2 * stage.input_bits;
    uint64_t bit = packUint2x32(stage.first_bit) + uint64_t(index) * (inputs + stage.weight_bits);
    uint64_t record = window_at(bit);
    uint a = uint(record) & low_mask(stage.input_bits);
    uint b = uint(record >> stage.input_bits) & low_mask(stage.input_bits);
    uint code = uint(WIDE_RECORDS ? window_at(bit + inputs) : record >> inputs) & low_mask(stage.weight_bits);
    float weight = TRAINED_WEIGHTS ? uintBitsToFloat(texelFetch(codebook, int(code)).x)
                                   : float(int(code)) / float(1 << stage.weight_bits);
    store_entry(stage.first_node + index, mix_entries(load_entry(a), load_entry(b), weight));
}
