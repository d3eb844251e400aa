#version 460
// The ray marcher of the nearest and the linear filter.
#include "march.glsl"
