#version 460
// Gives each waiting ray the haze before its surface, and at its end the haze behind. So solid matter lies at its true depth
// in the haze, at the picture's full resolution.
#include "haze.glsl"

void main() {
    load_frame();
    uint slot;
    if (!find_waiting(slot)) return;
    ivec2 pixel = pixel_of(slot);
    Ray ray = ray_through(pixel);
    vec4 noise = scatter(vec2(pixel) - frame.centre + vec2(3, 7) * float(frame.sample_index));
    // The first stretch ends at the surface, and the second where the ray leaves.
    Path path = load_path(slot);
    bool is_before = path.surface.gain > 0.0, has_behind = has(path, HAS_ENDED) && path.transmittance > 0.0;
    bool goes_on = is_before || has_behind;
    while (goes_on) {
        path = load_path(slot);
        float end = is_before ? max(path.surface.t, path.veiled) : ray.leave;
        vec4 haze = haze_between(ray, path.veiled, end, noise);

        path = load_path(slot);
        add_matter(path, haze, is_before);
        path.veiled = end;
        store_path(slot, path);
        goes_on = is_before && has_behind;
        is_before = false;
        RETEST(goes_on);
    }
    report_fetches(false);
}
