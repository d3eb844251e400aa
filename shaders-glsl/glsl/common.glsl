// What every shader starts with.
//
// Hot loops test both at the top and at the end, for the sake of lavapipe 22. With only the first test it runs the body
// once more after all lanes have left. With only the second, or with a variable that has no value before the loop, it gives
// a lane that left early the values of the last pass that any lane made.
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
#extension GL_EXT_samplerless_texture_functions : require
#extension GL_EXT_control_flow_attributes : require
#ifdef BY_ADDRESS
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
#endif

#include "shared.glsl"

// An invocation's place in a dispatch over a list. Long lists fill several rows of workgroups.
uint line_index(uint group_size) {
    return (gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x) * group_size + gl_LocalInvocationIndex;
}

uint low_mask(uint bits) {
    return bits < 32 ? (1u << bits) - 1 : ~0u;
}

// The 32 bits from bit `start` modulo 32 of two words on. Addresses of bits are kept as a word and a bit throughout, since
// products and shifts of 64 bits are slow.
uint bits_across(uint low, uint high, uint start) {
    return low >> (start & 31) | high << 1 << (~start & 31);
}
