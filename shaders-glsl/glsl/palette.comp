#version 460
// Evaluates one stage of the graph: each node interpolates two entries of earlier stages. `words` has the packed nodes.
#include "palette.glsl"

layout(local_size_x = LINE_GROUP) in;
uniform utextureBuffer codebook;

// The 64 bits from an address on.
uvec2 window_at(BitAddress address) {
    uvec2 low = load_field(stage.records, address, false);
    uvec2 high = uvec2(low.y, load_word(stage.records, word_of(address) + 2));
    return uvec2(bits_from(low, bit_of(address)), bits_from(high, bit_of(address)));
}

// Takes a field of less than 32 bits off the start of a window.
uint take(inout uvec2 window, uint width) {
    uint field = window.x & ((1u << width) - 1);
    window = uvec2(bits_from(window, width), window.y >> width);
    return field;
}

void main() {
    stage = pushed;
    uint index = item_index(LINE_GROUP);
    if (index >= stage.count) return;

    uint inputs = 2 * stage.input_bits;
    BitAddress record = bit_address(stage.first_word, stage.first_bit) + field_address(index, 0, 1, inputs + stage.weight_bits);
    uvec2 window = window_at(record);
    uint a = take(window, stage.input_bits), b = take(window, stage.input_bits);
    if (WIDE_RECORDS) window = window_at(record + bit_address(0, inputs));
    uint code = take(window, stage.weight_bits);
    float weight = TRAINED_WEIGHTS ? uintBitsToFloat(texelFetch(codebook, int(code)).x)
                                   : float(int(code)) / float(1 << stage.weight_bits);
    interpolate(stage.first_node + index, a, b, weight);
}
