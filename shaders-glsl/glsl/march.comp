#version 460
// The ray marcher of the nearest and the linear filter.
// It never looks up a group. Unoptimised code would still hold the fetch, from a binding that glslang gives no number.
#define MARCH
#include "march.glsl"
