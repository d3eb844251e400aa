// What every shader starts with.
//
// Loops test at the top and never `break`, and what they assign has a value before them. Otherwise lavapipe 22 gives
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
    return uint((1ul << bits) - 1ul);
}
