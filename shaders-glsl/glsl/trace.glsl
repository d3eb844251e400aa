// Composites solid matter front to back, until the ray ends, completes a surface, or has used up its share of work.
//
// All that a ray keeps here must fit into registers beside the fetches, so it is little: see `mixgraph-bench shaders`.
#ifndef TRACE_GLSL
#define TRACE_GLSL
#include "path.glsl"
#include "skipping.glsl"
#include "smooth.glsl"

// A ray is suspended after this much work, counted in loop passes, which keeps a dispatch short on any device.
const uint WORK_BUDGET = (MOST_LOOP_PASSES + 1) / 16;
// A surface has at most this many samples.
const uint LONGEST_RISE = TRANSLUCENT ? 8 : 31;

// A path while it is traced.
struct Leg {
    uint flags;            // Those of the path. Above them it counts the surface's samples, and above those its work.
    uint steps;
    uint band;
    float start;
    float cursor;
    float transmittance;
    float last_alpha;
    vec3 color;            // Of the surface once that has begun, and until then of all that lies before.
    uvec2 before;          // As halves: that other colour once the surface has begun, and the path's light.
    float at_surface;      // The transmittance before the surface.
    float gain;
    float t;               // For glass, the sum of each sample's time by its weight.
};

const uint ONE_RISE = 1 << 8, RISES = 31 * ONE_RISE, HAS_SURFACE = 1 << 13, ONE_PASS = 1 << 14;

// Whether the ray takes the smooth filter's steps in a band.
bool walks(uint band) {
    return WALKING && SMOOTH && band == 0;
}

Span span_of(Ray ray, Leg leg) {
    uint band = ALIGNED_VOXELS ? 0 : leg.band;
    float step = (STEPPING == STEP_SCALED ? 0.5 * cell_edge(band >> 1) : 0.5) * inversesqrt(dot(ray.direction, ray.direction));
    return Span(band, leg.start, ALIGNED_VOXELS ? ray.leave : min(ray.leave, band_end(band)), anew(step, leg.flags), frame.jitter);
}

bool has_work_left(Leg leg) {
    return leg.flags < WORK_BUDGET * ONE_PASS;
}

// A ray is never suspended within a surface.
bool may_go_on(Leg leg) {
    return (leg.flags & (HAS_ENDED | HAS_SURFACE)) == 0 && (has_work_left(leg) || (leg.flags & RISES) != 0);
}

float time_at(Span span, float cursor) {
    return STEPPING == STEP_CELLS ? cursor : step_bounds(span, cursor).x;
}

bool is_past(Span span, float cursor) {
    return time_at(span, cursor) >= span.end;
}

// Takes the sample at the cursor and moves that on. It stands for `length` shortest edges, and differs from the last
// sample from `t` on.
Sample take_step(Ray ray, Span span, BandLevels levels, inout float cursor, out float t, out float length) {
    if (STEPPING != STEP_CELLS) {
        vec3 point = point_at(ray, sample_time(span, step_bounds(span, cursor)));
        Sample found = sample_band(span.band, levels, sample_time(span, step_bounds(span, cursor)), point, inside_volume(point));
        cursor = anew(cursor, found.flags);
        vec2 bounds = step_bounds(span, cursor);
        t = sample_time(span, bounds) - 0.5 * span.step;
        length = (bounds.y - bounds.x) * ray.stretch;
        cursor += 1.0;
        return found;
    }
    t = cursor;
    ivec3 voxel = voxel_after(ray, t);
    Sample found = sample_band(span.band, levels, t, vec3(0), voxel);
    ivec3 low = voxel & -found.edge;
    // Rounding at the volume's border must not stall the ray.
    cursor = min(max(exit_time(ray, vec3(low), vec3(low + found.edge)), just_after(t)), span.end);
    length = (cursor - t) * ray.stretch;
    return found;
}

// (1 - alpha) to the power of length.
float transmittance_of(float alpha, float length) {
    // With only thin matter, five terms of the logarithm's series are as good as the palette.
    if (COARSENING) return exp(-length * alpha * (1.0 + alpha * (0.5 + alpha * (1.0 / 3.0 + alpha * (0.25 + alpha * 0.2)))));
    return alpha >= 1.0 ? 0.0 : exp2(length * log2(1.0 - alpha));
}

// A ray that grazes opaque voxels meets one small rise after another. They make one surface, in which each counts as far
// as it can be seen.
bool is_merging(Span span) {
    return !TRANSLUCENT && !SMOOTH && span.band == 0;
}

void composite(Span span, Sample found, float t, float length, inout Leg leg) {
    float alpha = found.color.a, before = leg.transmittance;
    float after = alpha > 0.0 ? before * min(transmittance_of(alpha, length), 1.0) : before;
    leg.flags |= after < MIN_TRANSMITTANCE || gives_up() ? HAS_ENDED : 0;
    leg.transmittance = after < MIN_TRANSMITTANCE ? 0.0 : after;
    float weight = before - leg.transmittance;
    vec3 added = found.color.rgb * (weight / max(alpha, 1e-20));
    if (NOTING && !FURTHER) leg.flags |= before > 0.02 && weight > 0.0 && (found.flags & ENTRY_HIGHLIGHTED) != 0 ? NOTE_HIGHLIGHTED : 0;

    float gain = alpha - leg.last_alpha, edge = cell_edge(fine_level(span));
    leg.last_alpha = alpha;
    if (!STOPPING) {
        if (GLAZING) leg.t += weight * t;
        leg.color += added;
        return;
    }
    bool is_solid = alpha * edge > frame.least_surface, has_begun = (leg.flags & RISES) != 0;
    bool is_rising = is_solid && gain > 0.05 * alpha && gain * before * edge > 0.002;
    float light = unpack_pair(leg.before.y).y;
    if (is_rising && !has_begun) {
        leg.before = uvec2(pack_pair(leg.color.rg), pack_pair(vec2(leg.color.b, light)));
        leg.color = vec3(0);
        leg.at_surface = before;
    }
    if (is_rising) {
        gain *= is_merging(span) ? before / leg.at_surface : 1.0;
        leg.gain += gain;
        leg.t += (t - leg.t) * (gain / leg.gain);
    }
    bool is_surface = is_rising || has_begun;
    leg.color += added * (is_surface ? 1.0 : is_solid ? light : NEUTRAL_LIGHT);
    leg.flags += is_surface ? ONE_RISE : 0;
    bool goes_on = is_merging(span) ? (found.flags & ENTRY_VISIBLE) != 0 : is_rising;
    leg.flags |= is_surface && (!goes_on || (leg.flags & RISES) == LONGEST_RISE * ONE_RISE) ? HAS_SURFACE : 0;
}

// Leaps for as long as the ray is in hidden space: by the skip grid, and near a surface by the masks. Each has a loop of its
// own, so that rays which run side by side do the same thing together.
void leap(bool is_walking, Ray ray, Span span, bool wanted, inout Leg leg) {
    bool seeks = wanted && leg.last_alpha == 0.0 && !is_past(span, leg.cursor);
    while (seeks) {
        bool leaps = true;
        while (leaps) {
            leg.flags += ONE_PASS;
            if (SHOWING == SHOW_STEPS) leg.steps++;
            leaps = STEPPING == STEP_CELLS ? leap_over_cells(ray, span, leg.cursor) : leap_over_samples(ALIGNED_VOXELS || is_walking, is_walking, ray, span, leg.cursor);
            leaps = leaps && has_work_left(leg);
            RETEST(leaps);
        }
        if (WALKING) break;
        if (!MASKED) break;
        leg.flags += ONE_PASS;
        seeks = leap_by_masks(ray, span, span.band == 0 && !is_past(span, leg.cursor), leg.cursor);
        seeks = seeks && has_work_left(leg) && !is_past(span, leg.cursor);
        RETEST(seeks);
    }
}

void enter_band(Ray ray, uint band, float start, inout Leg leg) {
    leg.band = band;
    leg.start = start;
    leg.cursor = STEPPING == STEP_CELLS ? start : 0.0;
    leg.flags |= start >= ray.leave ? HAS_ENDED : 0;
}

// Takes a ray that is past its span into the band where it has landed.
void leave_span(Ray ray, Span span, inout Leg leg) {
    float start = STEPPING == STEP_CELLS ? leg.cursor : max(span.end, span.start);
    enter_band(ray, max(span.band + 1, band_at(start)), start, leg);
}

// Through thin matter, what lies far behind adds so little that finer cells would not show.
bool has_faded(Span span, Leg leg) {
    uint level = fine_level(span);
    float least = min(frame.coarsening * footprint_at(span.start) * cells_per_voxel(level + 1), 0.5);
    return COARSENING && leg.last_alpha > 0.0 && level < frame.top_level && leg.transmittance < least;
}

bool may_step(Span span, Leg leg) {
    return may_go_on(leg) && !is_past(span, leg.cursor) && !has_faded(span, leg);
}

void move_to(Span span, float t, inout Leg leg) {
    leg.cursor = t < span.end ? (t - span.start) / span.step : end_index(span);
}

// Walks level 0 with the smooth filter. Each step is a part of a cell on one side of the field.
void walk_cells(Ray ray, inout Leg leg) {
    Span span = span_of(ray, leg);
    span.phase = 0.0;
    Around around = NOTHING_AROUND;
    float opaque_from = -1.0;
    bool goes_on = walks(span.band) && may_step(span, leg);
    while (goes_on) {
        // Rays that run side by side all find their next visible cell first.
        float t = time_at(span, leg.cursor);
        Cell cell = NO_CELL;
        bool is_hidden = true;
        while (is_hidden) {
            if (SKIPPING) leap(true, ray, span, true, leg);
            t = time_at(span, leg.cursor);
            cell = cell_after(ray, span, t);
            leg.flags += 3 * ONE_PASS;
            if (SHOWING == SHOW_STEPS) leg.steps++;
            is_hidden = cell.most == 0.0 && leg.last_alpha == 0.0 && cell.exit < span.end && has_work_left(leg);
            if (is_hidden) move_to(span, cell.exit, leg);
            RETEST(is_hidden);
        }
        bool is_mixed = cell.least < cell.most, is_inside = true;
        leg.flags += look_around(around, lattice_cell(cell.corner), TRANSLUCENT ? 0.5 * (cell.least + cell.most) : 0.5, is_mixed) * ONE_PASS;
        float end = cell.exit;
        if (is_mixed) is_inside = starts_inside(ray, cell.corner, field_in(cell, around), min(t + sliver(ray, span, t), end), end);
        // Where hidden space ends on an opaque segment, so does the ray.
        bool meets_opaque = t < span.end && cell.most >= 1.0 && (is_inside || cell.least == 0.0 && end < cell.exit);
        if (meets_opaque) {
            opaque_from = is_inside ? t : end;
        } else if (TRANSLUCENT) {
            composite(span, translucent_sample(cell, is_inside, point_at(ray, 0.5 * (t + end))), t, (end - t) * ray.stretch, leg);
        }
        move_to(span, end, leg);
        leg.flags |= gives_up() ? HAS_ENDED : 0;
        goes_on = !meets_opaque && may_step(span, leg);
        RETEST(goes_on);
    }
    // With pages there are too few scalar registers to keep the frame throughout.
    if (PAGED && TRANSLUCENT) load_frame_anew(2);
    // A surface that is under way is lit first.
    if (TRANSLUCENT && opaque_from >= 0.0 && (leg.flags & RISES) != 0) {
        move_to(span, opaque_from, leg);
        leg.flags |= HAS_SURFACE;
        opaque_from = -1.0;
    }
    if (opaque_from >= 0.0) {
        uvec2 entry = meeting_at(point_at(ray, opaque_from), false).entry;
        composite(span, Sample(vec4(value_of(entry).rgb / max(value_of(entry).a, 1e-6), 1), entry.y, 1), opaque_from, 1.0, leg);
    }
    if (walks(span.band) && (leg.flags & HAS_ENDED) == 0 && is_past(span, leg.cursor)) leave_span(ray, span, leg);
}

// Steps through the ray's band. Leaps come before the loop and last in it, so that no step follows the last of them.
void cross_band(Ray ray, inout Leg leg) {
    if (SKIPPING) {
        Span span = span_of(ray, leg);
        leap(false, ray, span, (leg.flags & HAS_ENDED) == 0, leg);
        if (!ALIGNED_VOXELS && is_past(span, leg.cursor)) leave_span(ray, span, leg);
    }
    Span span = span_of(ray, leg);
    BandLevels levels = levels_of(span.band);
    while (may_step(span, leg)) {
        uint last_flags = ENTRY_VISIBLE;
        while (last_flags >= ENTRY_VISIBLE) {
            leg.flags += 5 * ONE_PASS;
            if (SHOWING == SHOW_STEPS) leg.steps++;
            float t, length;
            Sample found = take_step(ray, span, levels, leg.cursor, t, length);
            if (LINEAR && !ALIGNED_VOXELS) span.band = leg.band = anew(span.band, found.flags);
            composite(span, found, t, length, leg);
            last_flags = !may_step(span, leg) ? 0 : SKIPPING ? found.flags : ENTRY_VISIBLE;
            RETEST(last_flags >= ENTRY_VISIBLE);
        }
        if (!SKIPPING) break;
        // A ray that has grazed a surface need not come back if nothing lies behind.
        leap(false, ray, span, TRANSLUCENT ? may_step(span, leg) : (leg.flags & HAS_ENDED) == 0 && has_work_left(leg), leg);
        RETEST(may_step(span, leg));
    }
    if ((leg.flags & HAS_ENDED) != 0) return;
    if (is_past(span, leg.cursor)) {
        leave_span(ray, span, leg);
    } else if (has_faded(span, leg)) {
        enter_band(ray, 2 * (fine_level(span) + 1), time_at(span, leg.cursor), leg);
    }
}

Leg leg_of(Path path) {
    uvec2 before = uvec2(0, pack_pair(vec2(0, path.light)));
    return Leg(path.flags & ~(AT_CUT | IS_LIT), path.steps, path.band, path.start, path.cursor, path.transmittance,
               path.last_alpha, path.color, before, 0.0, 0.0, 0.0);
}

// Starts a ray at `near`, before which all is hidden. It takes the same steps from there on as if it had come from its entry.
Leg first_leg(Ray ray, float near) {
    Path path = NEW_PATH;
    path.light = NEUTRAL_LIGHT;
    Leg leg = leg_of(path);
    uint first = band_at(ray.enter), band = max(first, band_at(near));
    enter_band(ray, band, band == first ? ray.enter : max(band_end(band - 1), ray.enter), leg);
    Span span = span_of(ray, leg);
    leg.cursor = max(leg.cursor, STEPPING == STEP_CELLS ? near : floor((near - span.start) / span.step));
    return leg;
}

// Where every voxel is opaque, a ray ends at its first sample.
void meet_face(Ray ray, inout Leg leg) {
    float t, length;
    Span span = span_of(ray, leg);
    Sample found = take_step(ray, span, levels_of(span.band), leg.cursor, t, length);
    if ((leg.flags & HAS_ENDED) != 0) return;
    leg.flags |= HAS_ENDED | ((found.flags & ENTRY_HIGHLIGHTED) != 0 ? NOTE_HIGHLIGHTED : 0);
    leg.color = found.color.rgb;
    leg.transmittance = 0.0;
    leg.at_surface = leg.gain = 1.0;
}

void cross_bands(Ray ray, inout Leg leg) {
    while (may_go_on(leg)) {
        leg.flags += 16 * ONE_PASS;
        cross_band(ray, leg);
        if (WALKING && ALIGNED_VOXELS) break;
        RETEST(may_go_on(leg));
    }
}

void trace(Ray ray, inout Leg leg) {
    if (WALKING) {
        if (SMOOTH) walk_cells(ray, leg);
        if (!(SMOOTH && ALIGNED_VOXELS)) cross_bands(ray, leg);
    } else if (FILLED) {
        meet_face(ray, leg);
    } else if (ALIGNED_VOXELS) {
        cross_band(ray, leg);
    } else {
        cross_bands(ray, leg);
    }
}

// The path at the leg's end, but for its haze.
Path path_after(Ray ray, Leg leg) {
    vec2 blue_and_light = unpack_pair(leg.before.y);
    bool has_surface = leg.gain > 0.0;
    vec3 color = has_surface ? vec3(unpack_pair(leg.before.x), blue_and_light.x) : leg.color;
    vec4 added = has_surface ? vec4(leg.color, leg.at_surface - leg.transmittance) : vec4(0);
    // Most of a cut's gain is at the ray's first sample. A ray that walks cells has it at its entry, but for rounding.
    float cut_end = ray.enter + (STEPPING == STEP_CELLS || walks(leg.band) ? 1e-4 + 1e-6 * ray.enter : frame.jitter * span_of(ray, leg).step);
    uint flags = leg.flags & (ONE_RISE - 1) | (!RESUMING && has_surface && leg.t <= cut_end ? AT_CUT : 0);
    Surface surface = Surface(added, leg.gain, max(leg.t, ray.enter), vec2(0));
    return Path(flags, leg.steps, leg.band, leg.start, leg.cursor, color, leg.transmittance,
                blue_and_light.y, leg.last_alpha, ray.enter, surface);
}

#endif
