// What every shader starts with.
#ifndef COMMON_GLSL
#define COMMON_GLSL
#extension GL_EXT_samplerless_texture_functions : require
#extension GL_EXT_control_flow_attributes : require
#ifdef INT64
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
#endif
#ifdef BY_ADDRESS
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
#endif

#include "lavapipe.glsl"
#include "shared.glsl"

// Whether this is the shader that traces glass.
#ifdef GLAZE
const bool GLAZING = true;
#else
const bool GLAZING = false;
#endif
// Whether it has the smooth filter's steps.
#if defined(WALK) || defined(GLAZE)
const bool WALKING = true;
#else
const bool WALKING = false;
#endif

// Every dispatch runs over a list. Long ones fill several rows of workgroups.
uint group_index() {
    return gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
}

// The same value, which the compiler cannot know: no dispatch has a second layer of workgroups. What is computed from it is
// then computed anew after `witness` is known, and not kept in registers from an earlier time.
uint anew(uint value, uint witness) {
    return value | witness & gl_WorkGroupID.z;
}

float anew(float value, uint witness) {
    return uintBitsToFloat(anew(floatBitsToUint(value), witness));
}

vec3 anew(vec3 value, uint witness) {
    return vec3(anew(value.x, witness), anew(value.y, witness), anew(value.z, witness));
}

// For numerators below 2³¹. No device divides integers quickly, so this corrects a quotient of floats.
uint quotient(uint numerator, uint denominator) {
    float inverse = 1.0 / float(int(denominator));
    int rough = int(float(int(numerator)) * inverse), rest = int(numerator) - rough * int(denominator);
    return uint(rough + int(floor((float(rest) + 0.5) * inverse)));
}

uint item_index(uint group_size) {
    return group_index() * group_size + gl_LocalInvocationIndex;
}

#endif
