// The level of detail along a ray.
//
// A level is drawn alone while a footprint is 1 to 1.5 of its cells, and fades into the next until the footprint
// is 2. Nothing pops, and only half of each octave pays for two levels. These stretches are numbered: band 2l is
// level l alone, and band 2l + 1 is its fade.
#ifndef LOD_GLSL
#define LOD_GLSL
#include "cells.glsl"
#include "ray.glsl"

float footprint_at(float t) {
    return frame.footprint + frame.footprint_slope * t;
}

// In voxels.
float pixel_width_at(float t) {
    return frame.pixel_width.x + frame.pixel_width.y * t;
}

uint band_at(float t) {
    if (ALIGNED_VOXELS) return 0;
    // A float's exponent and first mantissa bit count just such half octaves.
    uint band = (floatBitsToUint(max(footprint_at(t), 1.0)) >> 22) - 2 * 127;
    return min(band, 2 * frame.top_level);
}

float band_end(uint band) {
    float footprint = uintBitsToFloat((band + 1 + 2 * 127) << 22);
    bool ends = !ALIGNED_VOXELS && band < 2 * frame.top_level && frame.footprint_slope > 0.0;
    return ends ? (footprint - frame.footprint) / frame.footprint_slope : FAR;
}

float cell_edge(uint level) {
    return uintBitsToFloat((level + 127) << 23);
}

// One over that.
float cells_per_voxel(uint level) {
    return uintBitsToFloat((127 - level) << 23);
}

// The share that the next coarser level has at t.
float fade_at(uint band, float t) {
    return (band & 1) == 0 ? 0.0 : clamp(2.0 * footprint_at(t) * cells_per_voxel(band >> 1) - 3.0, 0.0, 1.0);
}

// Whether two rays, at most a pixel apart, meet surfaces at depths that could be those of one.
bool is_same_surface(float t, float other_t) {
    return abs(t - other_t) < 2.0 * cell_edge(band_at(max(t, 0.0)) >> 1);
}

// The cell nearest to `cell` that the clip box touches.
ivec3 kept_cell(uint level, ivec3 cell) {
    return clamp(cell, ivec3(frame.first_kept >> level), ivec3(frame.last_kept >> level));
}

// The first of the eight cells that the linear filter reads at a point, and the weights of the last.
ivec3 filter_corner(uint level, vec3 point, out vec3 weights) {
    precise vec3 place = point * cells_per_voxel(level) - 0.5;
    weights = place - floor(place);
    return ivec3(floor(place));
}

uvec3 level_size(uint level) {
    return ((frame.voxels - 1) >> level) + 1;
}

LevelInfo level_info(uint level) {
    LevelInfo info = table.levels[level];
    info.size = level_size(level);
    // Constants take neither loads nor registers. `drawn.rs` has the layout of a page.
    if (PAGED) info = LevelInfo(info.size, 32, frame.pages, 0, 1, level, level == 0 ? FIRST_DIRECTORY : info.directory, 0, 0);
    return info;
}

// Whether the ray has missed so many pages that its picture will have to be drawn again.
bool gives_up() {
    return PAGED && (missed & 255) >= frame.most_misses;
}

// A part of a ray that takes even steps through one band.
struct Span {
    uint band;
    float start;
    float end;
    float step;
    float phase;           // Where in its step a sample lies, from 0 to 1.
};

uint fine_level(Span span) {
    return span.band >> 1;
}

uint coarse_level(Span span) {
    return (span.band + 1) >> 1;
}

// Where a span's step number `index` begins and ends. The last one is cut short, so path lengths are exact.
vec2 step_bounds(Span span, float index) {
    precise vec2 bounds = span.start + vec2(index, index + 1.0) * span.step;
    return min(bounds, span.end);
}

float sample_time(Span span, vec2 bounds) {
    precise float t = bounds.x + span.phase * (bounds.y - bounds.x);
    return t;
}

#endif
