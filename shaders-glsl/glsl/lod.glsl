// The level of detail along a ray.
//
// A level is drawn alone while a footprint is 1 to 1.5 of its cells, and fades into the next until the footprint
// is 2. Nothing pops, and only half of each octave pays for two levels. These stretches are numbered: band 2l is
// level l alone, and band 2l + 1 is its fade.

float footprint_at(float t) {
    return frame.footprint + frame.footprint_slope * t;
}

uint band_at(float t) {
    if (FINEST_ONLY) return 0;
    // A float's exponent and first mantissa bit count just such half octaves.
    uint band = (floatBitsToUint(max(footprint_at(t), 1.0)) >> 22) - 2 * 127;
    return min(band, 2 * frame.top_level);
}

float band_start(uint band) {
    float footprint = uintBitsToFloat((band + 2 * 127) << 22);
    return band > 0 && frame.footprint_slope > 0.0 ? (footprint - frame.footprint) / frame.footprint_slope : -FAR;
}

float band_end(uint band) {
    return !FINEST_ONLY && band < 2 * frame.top_level && frame.footprint_slope > 0.0 ? band_start(band + 1) : FAR;
}

float cell_edge(uint level) {
    return uintBitsToFloat((level + 127) << 23);
}

// The share that the next coarser level has at t.
float fade_at(uint band, float t) {
    return (band & 1) == 0 ? 0.0 : clamp(2.0 * footprint_at(t) / cell_edge(band >> 1) - 3.0, 0.0, 1.0);
}

// The part of a ray that lies in one band.
struct Span {
    uint band;
    uint level;
    bool fades;
    LevelInfo fine;
    LevelInfo coarse;
    float start;
    float end;
    float step;
};

Span span_of(Ray ray, uint band) {
    Span span;
    span.band = FINEST_ONLY ? 0 : band;
    span.level = span.band >> 1;
    span.fades = (span.band & 1) != 0;
    span.fine = levels[span.level];
    span.coarse = levels[(span.band + 1) >> 1];
    span.start = max(ray.enter, band_start(span.band));
    span.end = min(ray.leave, band_end(span.band));
    span.step = (STEPPING == STEP_SCALED ? 0.5 * cell_edge(span.level) : 0.5) * inversesqrt(dot(ray.direction, ray.direction));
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
