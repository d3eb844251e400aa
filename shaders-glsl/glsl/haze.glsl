// Integrates faint matter along a ray.
//
// No single cell of it can change a pixel by much, so a step is a whole cell long and fetches one cell. The step's place is
// shifted by up to half a cell each way, which gives the linear filter's mean.
#ifndef HAZE_GLSL
#define HAZE_GLSL
#include "path.glsl"
#include "skipping.glsl"

// The steps whose cells are fetched together.
const uint STRIDE = 4;
// A ray that would take more steps than this takes coarser cells.
const float MOST_HAZE_STEPS = 4096.0;
// Multiples of these fill the unit cube evenly. They are powers of the root of x⁴ = x + 1.
const vec3 SHIFT_PER_STEP = vec3(0.8191725, 0.6710436, 0.5497005);

// Numbers from 0 to 1 that differ as much as they can between neighbouring rays. `place` counts rays from the picture's centre.
vec4 scatter(vec2 place) {
    return fract(vec4(0.7548777, 0.5698403, 0.6180340, 0.4142136) * place.x + vec4(0.5698403, 0.2451223, 0.4142136, 0.7320508) * place.y);
}

// Adds the steps from `index` on, and tells whether any of them met something.
bool take_stride(Ray ray, Span span, vec3 shift, float index, inout vec3 color, inout float transmittance) {
    uint level = fine_level(span);
    Cells cells;
    cells.is_row = false;
    FOR_EACH_CELL(i) {
        vec3 place = point_at(ray, sample_time(span, step_bounds(span, index + float(i)))) * cells_per_voxel(level);
        ivec3 cell = kept_cell(level, ivec3(place + fract(shift + (index + float(i)) * SHIFT_PER_STEP) - 0.5));
        cells.x[i] = cell.x;
        cells.y[i] = cell.y;
        cells.z[i] = cell.z;
    }
    uvec2 found[4] = fetch_entries(ANY_LAYOUT, level_info(level), frame.faint_palette, cells);
    uint flags = 0;
    FOR_EACH_CELL(i) {
        vec4 value = value_of(found[i]);
        // The optical depth is -ln(1 - alpha) per shortest edge. The fraction is close to 1 - exp(-depth) up to a depth of 3.
        float length = clamp(span.end - span.start - (index + float(i)) * span.step, 0.0, span.step) * ray.stretch * (1.0 + 0.5 * value.a);
        float depth = length * value.a;
        float weight = transmittance * length / max(1.0 + depth * (0.5 + min(depth, 3.0) / 12.0), depth);
        color += weight * value.rgb;
        transmittance -= weight * value.a;
        flags |= found[i].y;
    }
    if (gives_up()) transmittance = 0.0;
    return (flags & ENTRY_VISIBLE) != 0;
}

// Leaps whole strides, so that the same steps are taken together with or without skipping.
void leap_strides(Ray ray, Span span, bool leaps, inout float index) {
    while (leaps) {
        float reached = index;
        leaps = leap_over_samples(false, false, ray, span, reached);
        bool asks_again = PAGED && reached == index;
        reached = step_bounds(span, reached).x < span.end ? floor(reached / float(STRIDE)) * float(STRIDE) : reached;
        leaps = leaps && (reached > index || asks_again);
        index = reached;
        RETEST(leaps);
    }
}

// The premultiplied colour and the opacity of the haze between two times. `noise` is from `scatter`.
vec4 haze_between(Ray ray, float from, float to, vec4 noise) {
    float speed = length(ray.direction), transmittance = 1.0;
    // Each ray changes level at a slightly different footprint, so that nothing pops.
    float scale = frame.haze_spacing * frame.haze_scale * (1.0 + noise.w / 3.0);
    uint level = uint(max(ceil(log2((ray.leave - ray.enter) * speed / MOST_HAZE_STEPS)), 0.0));
    vec3 color = vec3(0);
    bool goes_on = from < to;
    while (goes_on) {
        level = min(max(level, (floatBitsToUint(max(scale * footprint_at(from), 1.0)) >> 23) - 127), frame.top_level);
        bool is_top = level == frame.top_level;
        float next_edge = cell_edge(level + 1);
        float end = is_top || frame.footprint_slope == 0.0 ? to : clamp((next_edge / scale - frame.footprint) / frame.footprint_slope, from, to);
        // What lies behind much haze adds so little that finer cells would not show.
        float least = is_top ? MIN_TRANSMITTANCE : clamp(0.5 * scale * footprint_at(from) / next_edge, MIN_TRANSMITTANCE, 0.5);
        Span span = Span(2 * level, from, end, cell_edge(level) / speed, 0.5);
        float index = 0.0;
        bool is_in_span = transmittance >= least;
        while (is_in_span) {
            bool steps_on = true;
            while (steps_on) {
                bool is_hidden = !take_stride(ray, span, noise.xyz, index, color, transmittance);
                index += float(STRIDE);
                is_in_span = transmittance >= least && step_bounds(span, index).x < end;
                steps_on = is_in_span && !(SKIPPING_HAZE && is_hidden);
                RETEST(steps_on);
            }
            if (!SKIPPING_HAZE) break;
            leap_strides(ray, span, is_in_span, index);
            is_in_span = is_in_span && step_bounds(span, index).x < end;
            RETEST(is_in_span);
        }
        from = step_bounds(span, index).x;
        level++;
        goes_on = from < to && transmittance >= MIN_TRANSMITTANCE;
        RETEST(goes_on);
    }
    return vec4(NEUTRAL_LIGHT * color, 1.0 - max(transmittance, 0.0));
}

#endif
