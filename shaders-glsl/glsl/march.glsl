// Follows each ray of a batch, or each that waits in a queue, to its next surface. It finishes the rays that need neither
// light, haze nor glass of their own, and hands on the others.
#include "pixel.glsl"
#include "trace.glsl"

layout(rgba16f) readonly uniform image2D haze;
layout(r32ui) readonly uniform uimage2D depths;

// Where the opacities of neighbouring haze rays differ by more than this, they straddle an outline.
const float SMOOTH_HAZE = 0.1;

// Interpolates the shared haze rays around a pixel's, and tells whether they agree.
bool shared_haze(ivec2 pixel, out vec4 color) {
    vec2 place = (vec2(pixel) + frame.sample_offset) / frame.haze_spacing + 0.5, corner = floor(place), weights = place - corner;
    vec4 a = imageLoad(haze, ivec2(corner)), b = imageLoad(haze, ivec2(corner) + ivec2(1, 0));
    vec4 c = imageLoad(haze, ivec2(corner) + ivec2(0, 1)), d = imageLoad(haze, ivec2(corner) + 1);
    color = mix(mix(a, b, weights.x), mix(c, d, weights.x), weights.y);
    return max(max(a.a, b.a), max(c.a, d.a)) - min(min(a.a, b.a), min(c.a, d.a)) < SMOOTH_HAZE;
}

// Gives the surface its light if that takes no fetch. Light changes little within a pixel, so further rays take that of the
// first where they meet the same surface. Smooth segments meet in creases too sharp for that.
void light_if_easy(Ray ray, ivec2 pixel, inout Path path) {
    bool is_lit = SHADING == SHADE_NONE || has(path, AT_CUT);
    path.surface.light = SHADING == SHADE_NONE || RESUMING ? vec2(1, 0) : light_on_cut(ray, path.surface);
    if (FURTHER && SPARING && SHADING != SHADE_NONE && !FILLED && !SMOOTH) {
        bool is_same = is_same_surface(uintBitsToFloat(imageLoad(notes, pixel).x), path.surface.t);
        if (is_same && !is_lit) path.surface.light = unpack_pair(imageLoad(known_light, pixel).x);
        is_lit = is_lit || is_same;
    }
    if (SHADING != SHADE_NONE && !FILLED) {
        path.surface.color = as_stored(path.surface.color);
        path.surface.light = as_stored(path.surface.light.xyxy).xy;
    }
    path.flags |= is_lit && path.surface.gain > 0.0 ? IS_LIT : 0;
}

// Whether the ray has ended beyond the depth up to which nothing fits between the pixels' rays.
bool is_coarse(Path path) {
    bool is_stopped = path.transmittance == 0.0 && path.surface.gain > 0.0;
    return has(path, HAS_ENDED) && (is_stopped ? path.surface.t : frame.depth) > frame.fine_depth;
}

// Follows a ray through the part of it in which its tile has solid matter.
Leg follow(Ray ray, uint slot, ivec2 pixel) {
    vec2 range = vec2(0, FAR);
    if (SKIPPING) range = unpack_depths(imageLoad(depths, (pixel - ivec2(frame.first_pixel)) / int(TILE_EDGE)).x);
    // A ray that has coarsened reads further to the sides than its tile's beam.
    ray.leave = min(ray.leave, COARSENING && range.y > range.x ? FAR : range.y);
    Leg leg;
    if (RESUMING) leg = leg_of(load_path(slot)); else leg = first_leg(ray, range.x);
    if (SOLID) trace(ray, leg); else leg.flags |= HAS_ENDED;
    return leg;
}

void main() {
    load_frame();
    uint slot;
    ivec2 pixel;
    if (RESUMING) {
        if (!find_waiting(slot)) return;
        pixel = pixel_of(slot);
    } else if (!find_new(slot, pixel)) {
        return;
    }
    if (ON_CUTS && !RESUMING) {
        if (!is_left_to_marcher(slot)) return;
    }
    Ray ray = ray_through(pixel);
    Leg leg = follow(ray, slot, pixel);
    // What tracing does not need is found again, and takes no registers meanwhile.
    if (SOLID && !FILLED) {
        if (PAGED) load_frame_anew(1);
        slot = anew(slot, leg.flags);
        pixel = pixel_of(slot);
        ray.origin = anew(ray.origin, leg.flags);
        ray.direction = anew(ray.direction, leg.flags);
        if (RESUMING) ray.enter = 0.0; else clip(ray);
    }
    Path path = path_after(ray, leg);
    bool meets_volume = RESUMING || ray.enter < ray.leave;
    if (RESUMING && VEILED) path.veiled = load_path(slot).veiled;
    path.steps += uint(!RESUMING && meets_volume);
    if (SOLID) light_if_easy(ray, pixel, path);
    if (SPARING && SOLID && !FURTHER) path.flags |= is_coarse(path) ? NOTE_COARSE : 0;
    bool finishes = has(path, HAS_ENDED) && !needs_light(path);
    if (BORDERS) finishes = finishes && path.surface.gain == 0.0;
    if (GLASSY) finishes = finishes && !meets_volume;

    if (HAZY) {
        vec4 behind;
        bool is_smooth = shared_haze(pixel, behind), is_hidden = !meets_volume || (has(path, AT_CUT) && path.transmittance == 0.0);
        if (!is_hidden && (path.surface.gain > 0.0 || !is_smooth || GLASSY)) path.flags |= OWN_HAZE;
        finishes = finishes && !has(path, OWN_HAZE);
        behind *= finishes && !is_hidden ? path.transmittance : 0.0;
        path.color += behind.rgb;
        path.transmittance -= behind.a;
    }
    write_pixel(slot, pixel, path, finishes);
    if (SOLID && !FILLED || VEILED) {
        if (!finishes) hand_on(slot, path);
    }
    report_fetches(!RESUMING && meets_volume);
}
