// Composites a ray front to back.
//
// A surface is a run of samples over which opacity rises. It is lit once, at the mean place of that rise, and
// what lies behind it keeps that light until the next surface.

// A ray is suspended after this many loop passes. That keeps a dispatch short on any device, and keeps the eight
// rays that lavapipe 22 runs together under the 65,535 passes after which it silently ends all loops.
const uint WORK_BUDGET = 4096;
const uint LONGEST_RISE = 8;

// All that is needed to resume a ray.
struct Progress {
    uint band;
    float start;           // Where the ray came into that band.
    float cursor;          // t when walking cells; otherwise the index of the next step in the span.
    vec3 color;
    float transmittance;
    float light;
    float last_alpha;
    bool marked;
    bool done;
};

struct Rise {
    uint samples;
    vec4 color;            // What its samples add, unlit.
    float total;
    float weighted_time;
    float at_entry;
};

// Steps and leaps that this invocation has taken.
uint steps = 0;

Progress start_of(Ray ray) {
    float cursor = STEPPING == STEP_CELLS ? ray.enter : 0.0;
    return Progress(band_at(ray.enter), ray.enter, cursor, vec3(0), 1.0, 0.9, 0.0, false, !(ray.enter < ray.leave));
}

// A ray is never suspended within a surface.
bool may_go_on(Rise rise) {
    return work < WORK_BUDGET || rise.samples > 0;
}

bool is_past(Span span, float cursor) {
    return (STEPPING == STEP_CELLS ? cursor : step_bounds(span, cursor).x) >= span.end;
}

// Takes the sample at the cursor and moves that on. `bounds` is the part of the ray that the sample stands for.
vec4 take_step(Ray ray, Span span, inout float cursor, out vec2 bounds) {
    int edge;
    if (STEPPING != STEP_CELLS) {
        bounds = step_bounds(span, cursor);
        cursor += 1.0;
        float t = sample_time(bounds);
        return sample_span(span, t, point_at(ray, t), inside_volume(point_at(ray, t)), edge);
    }
    ivec3 voxel = voxel_after(ray, cursor);
    vec4 color = sample_span(span, cursor, vec3(0), voxel, edge);
    ivec3 low = voxel & -edge;
    // Rounding at the volume's border must not stall the ray.
    float next = max(exit_time(ray, vec3(low), vec3(low + edge)), uintBitsToFloat(floatBitsToUint(cursor + 1e-30) + 1));
    bounds = vec2(cursor, min(next, span.end));
    cursor = bounds.y;
    return color;
}

// (1 - alpha) to the power of length.
float transmittance_of(float alpha, float length) {
    // With only faint segments, five terms of the logarithm's series are as good as the palette.
    if (COARSENING) return exp(-length * alpha * (1.0 + alpha * (0.5 + alpha * (1.0 / 3.0 + alpha * (0.25 + alpha * 0.2)))));
    return alpha >= 1.0 ? 0.0 : exp2(length * log2(1.0 - alpha));
}

// Adds one step, and tells whether that completes a surface.
bool composite(Ray ray, Span span, vec4 color, vec2 bounds, inout Progress progress, inout Rise rise) {
    float kept = transmittance_of(color.a, (bounds.y - bounds.x) * ray.stretch);
    float before = progress.transmittance, after = color.a > 0.0 ? before * min(kept, 1.0) : before;
    progress.done = after < MIN_TRANSMITTANCE;
    progress.transmittance = progress.done ? 0.0 : after;
    float weight = before - progress.transmittance;
    vec3 added = color.rgb * (weight / max(color.a, 1e-20));
    if (MARKING) progress.marked = progress.marked || ((sampled_flags & ENTRY_HIGHLIGHTED) != 0 && before > 0.02 && weight > 0.0);

    float gain = color.a - progress.last_alpha;
    progress.last_alpha = color.a;
    if (SHADING == SHADE_NONE) {
        progress.color += added;
        return false;
    }
    bool rises = gain > 0.05 * color.a && gain * before * cell_edge(span.level) > 0.002;
    if (rises) {
        // The change lies halfway between this sample and the last, or at this cell's face.
        float t = STEPPING == STEP_CELLS ? bounds.x : sample_time(bounds) - 0.5 * span.step;
        rise.total += gain;
        rise.weighted_time += gain * t;
        if (bounds.x == ray.enter) rise.at_entry = gain;
    }
    if (rises || rise.samples > 0) {
        rise.color += vec4(added, weight);
        rise.samples++;
    } else {
        progress.color += added * progress.light;
    }
    return rise.samples > 0 && (!rises || rise.samples == LONGEST_RISE);
}

void light_rise(Ray ray, bool wanted, inout Progress progress, inout Rise rise) {
    bool is_cut = rise.at_entry > 0.5 * rise.total;
    vec2 light = light_surface(ray, max(rise.weighted_time / max(rise.total, 1e-20), ray.enter), is_cut, wanted);
    // A cut through haze is hardly a surface.
    if (is_cut) light = mix(vec2(progress.light, 0), light, min(4.0 * rise.total, 1.0));
    if (wanted) {
        progress.light = light.x;
        progress.color += rise.color.rgb * light.x + rise.color.a * light.y;
        rise = Rise(0, vec4(0), 0.0, 0.0, 0.0);
    }
}

// Leaps for as long as the ray is in hidden space. It is a loop of its own, so that rays which run side by side leap
// together.
void leap(Ray ray, Span span, bool wanted, inout Progress progress) {
    bool leaps = wanted && progress.last_alpha == 0.0;
    while (leaps) {
        work++;
        steps++;
        leaps = STEPPING == STEP_CELLS ? leap_over_cells(ray, span, progress.cursor) : leap_over_samples(ray, span, progress.cursor);
        leaps = leaps && work < WORK_BUDGET;
        if (!leaps) break;
    }
}

void enter_band(Ray ray, uint band, float start, inout Progress progress) {
    progress.band = band;
    progress.start = start;
    progress.cursor = STEPPING == STEP_CELLS ? start : 0.0;
    progress.done = progress.done || start >= ray.leave;
}

// Takes a ray that is past its span into the band where it has landed.
void leave_span(Ray ray, Span span, inout Progress progress) {
    float start = STEPPING == STEP_CELLS ? progress.cursor : max(span.end, span.start);
    enter_band(ray, max(span.band + 1, band_at(start)), start, progress);
}

// Steps through the ray's span until that ends, a surface is complete, or the budget is used up; returns whether
// there is a surface to light. Leaps come before the loop and last in it, since a software driver would run a step
// that follows them even if all rays had left.
bool march(bool aligned, Ray ray, bool wanted, inout Progress progress, inout Rise rise) {
    if (SKIPPING) {
        Span span = span_of(aligned, ray, progress.band, progress.start);
        leap(ray, span, wanted && !is_past(span, progress.cursor), progress);
        if (wanted && is_past(span, progress.cursor)) leave_span(ray, span, progress);
        wanted = wanted && !progress.done;
    }
    Span span = span_of(aligned, ray, progress.band, progress.start);
    bool has_surface = false, is_faint = false, goes_on = wanted && !is_past(span, progress.cursor);
    float reached = span.start;
    while (goes_on) {
        work += 3;
        steps++;
        vec2 bounds;
        vec4 color = take_step(ray, span, progress.cursor, bounds);
        has_surface = composite(ray, span, color, bounds, progress, rise);
        is_faint = COARSENING && color.a > 0.0 && progress.transmittance < span.least_transmittance;
        reached = bounds.y;
        goes_on = !(is_faint || has_surface || progress.done) && may_go_on(rise);
        if (SKIPPING) leap(ray, span, goes_on && !is_past(span, progress.cursor), progress);
        goes_on = goes_on && !is_past(span, progress.cursor);
        if (!goes_on) break;
    }
    if (wanted && is_past(span, progress.cursor)) {
        leave_span(ray, span, progress);
    } else if (is_faint) {
        enter_band(ray, 2 * (span.level + 1), reached, progress);
    }
    return has_surface;
}

// Goes on until the ray is done or has used up its budget.
void trace(Ray ray, inout Progress progress) {
    Rise rise = Rise(0, vec4(0), 0.0, 0.0, 0.0);
    while (!progress.done && may_go_on(rise)) {
        work += 16;
        bool has_surface = false;
        if (ALIGNED_VOXELS) has_surface = march(true, ray, progress.band == 0, progress, rise);
        if (!ALIGNED_VOXELS || COARSENING) {
            bool wanted = !has_surface && !progress.done && !(ALIGNED_VOXELS && progress.band == 0);
            has_surface = march(false, ray, wanted, progress, rise) || has_surface;
        }
        if (SHADING != SHADE_NONE) light_rise(ray, has_surface || (progress.done && rise.samples > 0), progress, rise);
        if (progress.done || !may_go_on(rise)) break;
    }
}

// Shows the colour where the ray meets the slice, with each visible segment opaque.
void trace_slice(Ray ray, inout Progress progress) {
    float t = -(dot(frame.slice_plane.xyz, ray.origin) + frame.slice_plane.w) / dot(frame.slice_plane.xyz, ray.direction);
    if (!progress.done && t >= ray.enter && t <= ray.leave) {
        int edge;
        progress.band = band_at(t);
        vec3 point = point_at(ray, t);
        vec4 color = sample_span(span_of(ALIGNED_VOXELS, ray, progress.band, t), t, point, inside_volume(point), edge);
        progress.color = color.rgb;
        progress.transmittance = 1.0 - color.a;
        progress.marked = (sampled_flags & ENTRY_HIGHLIGHTED) != 0;
    }
    progress.done = true;
}
