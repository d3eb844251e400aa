#version 460
// Gives each waiting surface the light that was computed at the sources of the graph of normals and filtered through it.
// That graph's levels and palette are the ones that are bound. Where it has no normal, `light.comp` finds one.
#include "path.glsl"
#include "sampling.glsl"

void main() {
    load_frame();
    frame.palette = frame.light_palette;
    uint slot;
    if (!find_waiting(slot)) return;
    Path path = load_path(slot);
    Ray ray = ray_through(pixel_of(slot));
    uint band = band_at(path.surface.t), level = band >> 1;
    float fade = fade_at(band, path.surface.t);
    vec3 point = point_at(ray, path.surface.t) + 0.5 * cell_edge(level) * normalize(ray.direction);

    vec4 sum = trilinear(level, fade, point, false).color;
    // Alpha is the share of the voxels that have a normal.
    if (needs_light(path) && sum.a >= 0.01) {
        path.surface.light = sum.rg / sum.a;
        path.flags |= IS_LIT;
        store_path(slot, path);
    }
    report_fetches(false);
}
