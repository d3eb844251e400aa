#version 460
// Gives each waiting ray the shell of glass, if that lies before its surface or, at its end, behind. The shell is where the ray
// first meets glass, so there is nothing inside it. The glass palette, in which glass alone is opaque, is the one that is bound.
#define GLAZE
#include "gradient.glsl"
#include "trace.glsl"

// The shell's opacity face-on and edge-on.
const float FACE = 0.03, RIM = 0.85;
// How much of that it has on a black background.
const float ON_BLACK = 0.45;
// The share of the segments' colours that is washed out, so that solid ones stand out.
const float PALE = 0.6;
// In front of solid matter the shell is colourless and this much fainter, so that it tints nothing.
const float OVER_SOLID = 0.4;

float grey_of(vec3 color) {
    return dot(color, vec3(0.3, 0.6, 0.1));
}

// Premultiplied. `normal` and `toward_eye` are in the camera's frame.
vec4 shell(vec3 tint, vec3 normal, vec3 toward_eye, bool is_cut) {
    // A flat cut seen at a slant would be all rim.
    float slant = is_cut ? 0.35 : 1.0 - abs(dot(normal, toward_eye)), alpha = mix(FACE, RIM, slant * slant * (0.4 + 0.6 * slant));
    float light = frame.ambient + frame.diffuse * (0.5 + 0.5 * dot(normal, frame.light));
    float nearness = max(dot(normal, frame.halfway), 1e-4);
    float highlight = min(frame.specular * (2.5 * pow(nearness, 3.0 * frame.shininess) + 0.4 * pow(nearness, 0.4 * frame.shininess)), 1.0);
    // A little light shows far more on black than a little shade does on white. What is transparent will be put on paper.
    float strength = mix(ON_BLACK, 1.0, sqrt(min(grey_of(frame.background.rgb) + 1.0 - frame.background.a, 1.0)));
    return strength * mix(vec4(tint * light, 1) * alpha, vec4(1), is_cut ? 0.0 : highlight);
}

void main() {
    load_frame();
    frame.palette = frame.glass_palette;
    uint slot;
    if (!find_waiting(slot)) return;
    Ray ray = ray_through(pixel_of(slot));
    Path path = load_path(slot);
    bool has_behind = has(path, HAS_ENDED) && path.transmittance > 0.0;
    ray.leave = has(path, IS_GLAZED) ? path.veiled : has_behind ? ray.leave : path.surface.gain > 0.0 ? path.surface.t : path.veiled;
    Leg leg = first_leg(ray, path.veiled);
    leg.flags |= path.veiled >= ray.leave ? HAS_ENDED : 0;
    trace(ray, leg);

    float cover = 1.0 - leg.transmittance, t = max(leg.t / max(cover, 1e-6), ray.enter);
    uint band = band_at(t);
    bool is_cut = t <= ray.enter + (STEPPING == STEP_CELLS ? 1e-3 : 0.6 * span_of(ray, leg).step);
    vec3 point = clamp(point_at(ray, t), vec3(0), vec3(frame.voxels));
    vec3 slope = opacity_slope(band >> 1, fade_at(band, t), point, cover > 0.0 && !is_cut);
    vec2 tangent = (vec2(pixel_of(slot)) - frame.centre) * frame.tangent_per_pixel;
    vec3 normal = seen_by_camera(is_cut ? ray.face : -1e-6 * ray.direction - slope), tint = leg.color / max(cover, 1e-6);

    path = load_path(slot);
    bool is_before = path.surface.gain > 0.0 && t <= path.surface.t;
    float solid = is_before ? path.surface.color.a / max(path.transmittance + path.surface.color.a, 1e-6) : 0.0;
    vec4 glass = shell(mix(tint, vec3(grey_of(tint)), mix(PALE, 1.0, solid)), normal, normalize(vec3(-tangent.x, tangent.y, 1)), is_cut);
    // A camera within glass is behind the shell.
    glass *= is_cut && ray.enter == 0.0 ? 0.0 : cover * mix(1.0, OVER_SOLID, solid);
    add_matter(path, glass, is_before);
    path.flags |= leg.flags & NOTE_HIGHLIGHTED | (cover > 0.5 ? IS_GLAZED : 0);
    // With haze, the next pass still needs the start of this stretch.
    if (!HAZY) path.veiled = max(path.veiled, ray.leave);
    store_path(slot, path);
    report_fetches(false);
}
