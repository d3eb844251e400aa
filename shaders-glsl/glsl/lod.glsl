// The level of detail along a ray.
//
// A level is drawn alone while a footprint is 1 to 1.5 of its cells, and fades into the next until the footprint
// is 2. Nothing pops, and only half of each octave pays for two levels. These stretches are numbered: band 2l is
// level l alone, and band 2l + 1 is its fade.

float footprint_at(float t) {
    return frame.footprint + frame.footprint_slope * t;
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

// The share that the next coarser level has at t.
float fade_at(uint band, float t) {
    return (band & 1) == 0 ? 0.0 : clamp(2.0 * footprint_at(t) / cell_edge(band >> 1) - 3.0, 0.0, 1.0);
}

uvec3 level_size(uint level) {
    return ((voxels.size - 1) >> level) + 1;
}

LevelInfo level_info(bool of_normals, uint level) {
    LevelInfo info = levels[(of_normals ? MAX_LEVELS : 0) + level];
    info.size = level_size(level);
    return info;
}

// The part of a ray that lies in one band.
struct Span {
    bool aligned;          // It is band 0 with ALIGNED_VOXELS. This is a constant wherever a span is made.
    uint band;
    uint level;
    bool fades;
    LevelInfo fine;
    LevelInfo coarse;
    float start;
    float end;
    float step;
    float least_transmittance;
};

Span span_of(bool aligned, Ray ray, uint band, float start) {
    Span span;
    span.aligned = aligned;
    span.band = aligned ? 0 : band;
    span.level = span.band >> 1;
    span.fades = (span.band & 1) != 0;
    span.fine = aligned ? voxels : level_info(false, span.level);
    span.coarse = level_info(false, (span.band + 1) >> 1);
    span.start = start;
    span.end = min(ray.leave, band_end(span.band));
    span.step = (STEPPING == STEP_SCALED ? 0.5 * cell_edge(span.level) : 0.5) * inversesqrt(dot(ray.direction, ray.direction));
    // Through thin haze, what lies far behind adds so little that finer cells would not show.
    float least = min(frame.coarsening * footprint_at(start) / cell_edge(span.level + 1), 0.5);
    span.least_transmittance = span.level < frame.top_level ? least : 0.0;
    return span;
}

// Where a span's step number `index` begins and ends. The last one is cut short, so path lengths are exact.
vec2 step_bounds(Span span, float index) {
    precise vec2 bounds = span.start + vec2(index, index + 1.0) * span.step;
    return min(bounds, span.end);
}

float sample_time(vec2 bounds) {
    precise float t = bounds.x + frame.jitter * (bounds.y - bounds.x);
    return t;
}
