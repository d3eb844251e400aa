#version 460
// The ray marcher of the smooth filter. It is a shader of its own, so that the others need not compile its code.
#define WALK
#include "march.glsl"
