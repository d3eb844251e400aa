#version 460
// Lights the surface of each waiting ray, and hands on the rays that go further.
#include "cones.glsl"
#include "gradient.glsl"
#include "pixel.glsl"

// How much of its own light a surface gets in place of the light before it. Through translucent matter a ray meets many
// rises that bound nothing, such as the far side of a gap of one voxel. Their normals are noise, and would speckle all that
// lies behind them. They are told by a slope that is slight, or too steep to be their own.
float trust_in(Path path, float slope, float edge) {
    float gain = path.surface.gain, own_slope = slope * (1.0 - smoothstep(2.0, 4.0, slope / max(path.last_alpha, gain)));
    float is_real = max(smoothstep(0.15, 0.6, slope / gain), smoothstep(0.4, 0.9, gain * edge));
    // A ray that grazes a wide surface gains little at each of its terraces, so the slope counts too.
    return TRANSLUCENT ? is_real * smoothstep(FAINT_ALPHA, 2.0 * FAINT_ALPHA, max(gain, 1.5 * own_slope) * edge) : 1.0;
}

vec2 light_from_opacities(Ray ray, Path path, bool wanted) {
    uint band = band_at(path.surface.t), level = band >> 1;
    float fade = fade_at(band, path.surface.t);
    vec3 point = clamp(point_at(ray, path.surface.t), vec3(0), vec3(frame.voxels)), toward_eye = -normalize(ray.direction);

    vec3 slope = opacity_slope(level, fade, point, wanted), normal = normalize(1e-6 * toward_eye - slope);
    float trust = trust_in(path, length(slope), cell_edge(level));
    // Filtering can turn the normal of a thin sheet away from the eye. Mirroring it back leaves no seam.
    normal -= 2.0 * min(dot(normal, toward_eye), 0.0) * toward_eye;

    float open = 1.0;
    if (SHADING != SHADE_NORMALS) open = openness(level, fade, point, normal, SHADING == SHADE_FULL ? 5 : 2, wanted);
    float sun = 0.3 + 0.7 * open;
    bool faces_sun = dot(seen_by_camera(normal), frame.light) > 0.0;
    if (SHADING == SHADE_FULL) sun = 0.2 * open + 0.8 * sunlight(level, fade, point, normal, wanted && faces_sun);
    return mix(vec2(path.light, 0), reflected_light(seen_by_camera(normal), open, sun), trust);
}

void main() {
    load_frame();
    uint slot;
    if (!find_waiting(slot)) return;
    ivec2 pixel = pixel_of(slot);
    Path path = load_path(slot);
    if (SHADING != SHADE_NONE) {
        // Light that stands for all samples of a pixel is taken at its centre.
        Ray ray = SPARING && !FURTHER ? ray_at(vec2(pixel) + 0.5 - frame.centre) : ray_through(pixel);
        vec2 light = light_from_opacities(ray, path, needs_light(path));
        // Loading it again frees its registers meanwhile.
        path = load_path(slot);
        if (needs_light(path)) {
            path.surface.light = light;
            path.flags |= IS_LIT;
        }
    }
    write_pixel(slot, pixel, path, has(path, HAS_ENDED));
    if (has(path, IS_LIT)) {
        path.color += lit_color(path);
        path.light = path.surface.light.x;
    }
    if (!has(path, HAS_ENDED)) hand_on(slot, path);
    report_fetches(false);
}
