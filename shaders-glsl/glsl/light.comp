#version 460
// Lights the surface of each waiting ray, and hands on the rays that go further.
#include "borders.glsl"
#include "bounces.glsl"
#include "cones.glsl"
#include "gradient.glsl"
#include "pixel.glsl"

// These variants have too few scalar registers to keep the frame from one part of their work to the next.
const bool IS_CROWDED = PAGED && RELIEF || BORDERS;

// How much of its own light a surface gets in place of the light before it. Through translucent matter a ray meets many
// rises that bound nothing, such as the far side of a gap of one voxel. Their normals are noise, and would speckle all that
// lies behind them. They are told by a slope that is slight, or too steep to be their own.
float trust_in(Path path, float slope, float edge) {
    float gain = path.surface.gain, own_slope = slope * (1.0 - smoothstep(2.0, 4.0, slope / max(path.last_alpha, gain)));
    float is_real = max(smoothstep(0.15, 0.6, slope / gain), smoothstep(0.4, 0.9, gain * edge));
    // A ray that grazes a wide surface gains little at each of its terraces, so the slope counts too.
    return TRANSLUCENT ? is_real * smoothstep(FAINT_ALPHA, 2.0 * FAINT_ALPHA, max(gain, 1.5 * own_slope) * edge) : 1.0;
}

// How far the normal is that of the segment's own surface, and not of all that is opaque. That costs several times as much,
// so the linear filter takes it only in close-ups, and where the colour around tells that another segment is near.
float relief_at(float t, vec3 point, uvec2 own_entry) {
    float level_0 = 1.0 - smoothstep(1.0, 1.5, footprint_at(t));
    if (SMOOTH) return level_0;
    vec4 own = value_of(own_entry), around = trilinear(min(2, frame.top_level), 0.0, point, false).color;
    float strangeness = length(around.rgb - own.rgb * (around.a / max(own.a, 1e-6)));
    float closeness = 1.0 - smoothstep(0.75 * RELIEF_PIXEL, RELIEF_PIXEL, pixel_width_at(t));
    return level_0 * closeness * smoothstep(0.005, 0.06, strangeness);
}

// The surface's unit normal in voxel space, and how far that can be trusted.
vec4 normal_of(Ray ray, Path path, vec3 point, Meeting meeting, bool wanted) {
    uint band = band_at(path.surface.t), level = band >> 1;
    float relief = 0.0;
    if (RELIEF) relief = band == 0 ? relief_at(path.surface.t, point, meeting.entry) : 0.0;
    vec3 toward_eye = -normalize(ray.direction), own = vec3(0);
    if (RELIEF) own = relief * segment_slope(meeting.segment, point, wanted && relief > 0.0);
    if (IS_CROWDED) load_frame_anew(1);
    vec3 slope = opacity_slope(level, fade_at(band, path.surface.t), point, wanted);
    vec3 normal = normalize(1e-6 * toward_eye - slope);
    if (RELIEF) {
        // The opacities are blurred more. Where they nearly agree, the difference is only the terraces of voxels.
        vec3 blurred = seen_by_camera(normal);
        normal = normalize(normal_in_voxels((1.001 - relief + (STRIDED ? 0.0 : smoothstep(0.8, 1.0, -dot(blurred, own)))) * blurred - own));
    }
    // Filtering can turn the normal of a thin sheet away from the eye. Mirroring it back leaves no seam.
    normal -= 2.0 * min(dot(normal, toward_eye), 0.0) * toward_eye;
    return vec4(normal, trust_in(path, length(slope), cell_edge(level)));
}

// As `reflected_light` gives it. Bounced light has a colour, which is the `tint`.
vec2 light_at(ivec2 pixel, float t, vec3 point, vec3 normal, bool wanted, out vec3 tint) {
    uint band = band_at(t), level = band >> 1;
    float fade = fade_at(band, t), open = 1.0;
    tint = vec3(1);
    if (SHADING == SHADE_TRACED) {
        vec4 traced = traced_light(vec2(pixel) - frame.centre, level, fade, point, normal, wanted);
        float mean = max(dot(traced.rgb, vec3(1.0 / 3.0)), 1e-4);
        tint = traced.rgb / mean;
        return vec2(mean, reflected_light(seen_by_camera(normal), 1.0, traced.a).y);
    }
    if (SHADING != SHADE_NORMALS) open = openness(level, fade, point, normal, SHADING == SHADE_FULL ? 5 : 2, wanted);
    float sun = 0.3 + 0.7 * open;
    if (SHADING == SHADE_FULL) sun = sunlight(level, fade, point, normal, wanted && dot(seen_by_camera(normal), frame.light) > 0.0);
    return reflected_light(seen_by_camera(normal), open, sun);
}

// Gives the surface its light, and its border line.
void light_surface(uint slot, ivec2 pixel, inout Path path) {
    // Light that stands for all samples of a pixel is taken at its centre, unless that may show another segment.
    Ray ray = SPARING && !FURTHER && !SMOOTH ? ray_at(vec2(pixel) + 0.5 - frame.centre) : ray_through(pixel);
    float t = path.surface.t;
    vec3 point = clamp(point_at(ray, t), vec3(0), vec3(frame.voxels));
    Meeting meeting = NO_MEETING;
    if (RELIEF || BORDERS) {
        if (band_at(t) == 0 && path.surface.gain > 0.0 && (SMOOTH || BORDERS || pixel_width_at(t) < RELIEF_PIXEL)) meeting = meeting_at(point, false);
    }
    vec4 normal = vec4(normalize(ray.face), 1);
    if (!BORDERS || !has(path, AT_CUT)) normal = normal_of(ray, path, point, meeting, BORDERS ? path.surface.gain > 0.0 : needs_light(path));
    if (IS_CROWDED) load_frame_anew(2);
    // Paths and lines follow the faces of voxels that are drawn as boxes.
    vec3 face = LINEAR || has(path, AT_CUT) ? normal.xyz : face_at(point, ray.direction);
    float shade = 1.0;
    if (BORDERS) {
        if (path.surface.gain > 0.0) shade = border_shade(ray, t, face, meeting);
    }
    vec2 light = vec2(1, 0);
    vec3 tint = vec3(1);
    if (SHADING != SHADE_NONE) light = light_at(pixel, t, point, SHADING == SHADE_TRACED ? face : normal.xyz, needs_light(path), tint);

    // Loading it again frees its registers meanwhile.
    if (IS_CROWDED) load_frame_anew(3);
    path = load_path(slot);
    if (needs_light(path)) {
        path.surface.light = mix(vec2(path.light, 0), light, normal.w);
        if (SHADING == SHADE_TRACED) path.surface.color.rgb *= mix(vec3(1), tint, normal.w);
        path.flags |= IS_LIT;
    }
    if (BORDERS) {
        path.surface.color.rgb *= shade;
        path.surface.light.y *= shade;
    }
}

void main() {
    load_frame();
    uint slot;
    if (!find_waiting(slot)) return;
    ivec2 pixel = pixel_of(slot);
    Path path = load_path(slot);
    if (SHADING != SHADE_NONE || BORDERS) light_surface(slot, pixel, path);
    write_pixel(slot, pixel, path, has(path, HAS_ENDED));
    if (has(path, IS_LIT)) {
        path.color += lit_color(path);
        path.light = path.surface.light.x;
    }
    if (!has(path, HAS_ENDED)) hand_on(slot, path);
    report_fetches(false);
}
