// Shadows, by a ray towards the light that leaps over hidden space as the pixels' rays do.
#ifndef SHADOW_GLSL
#define SHADOW_GLSL
#include "field.glsl"
#include "sampling.glsl"
#include "skipping.glsl"

// A ray from a surface. It starts `height` above that, to clear the voxels that stick out of it: further along its way if
// that is steep enough, so that shadows stay in their places. `normal` is a unit vector.
Ray ray_from(vec3 point, vec3 normal, vec3 direction, float height) {
    float speed = length(direction), climb = max(dot(normal, direction) / speed, 1e-3), ahead = height * min(1.0 / climb, 2.5);
    Ray ray;
    ray.origin = point + ahead / speed * direction + (height - ahead * climb) * normal;
    ray.direction = mix(direction, vec3(0), lessThan(abs(direction), vec3(1e-12)));
    ray.stretch = 1.0;
    clip(ray);
    return ray;
}

// How many cells above a filtered surface its voxels may reach. Thick slices are smoothed over more.
float roughness(vec3 normal) {
    return SMOOTH ? 1.2 * length(normal * vec3(stride())) : 1.0;
}

float opacity_at(uint level, vec3 point) {
    if (LINEAR) return trilinear(level, 0.0, point, false).color.a;
    bool fills_brick;
    return value_of(load_entry(frame.palette, fetch_node(ANY_LAYOUT, level_info(level), kept_cell(level, ivec3(point) >> level), fills_brick))).a;
}

// The share of direct light that reaches a surface. The ray takes a sample in each cell. It stays in the drawn level for
// NEAR cells, and in each coarser level out to FAR_CELLS of that level's cells, which softens the steps of voxels.
float sunlight(uint level, float fade, vec3 point, vec3 normal, bool wanted) {
    const float NEAR = 8.0, FAR_CELLS = 128.0, DARK = 5.0;
    float edge = cell_edge(level), depth = 0.0;
    Ray ray = ray_from(point, normal, frame.light_in_voxels, 1.3 * (roughness(normal) + fade) * edge);
    Span span = Span(2 * level, ray.enter, min(NEAR * (1.0 - fade) * edge, ray.leave), edge, 0.5);
    wanted = wanted && ray.enter < ray.leave;
    [[dont_unroll]] while (wanted) {
        float index = 0.0;
        bool is_in_span = span.start < span.end;
        [[dont_unroll]] while (is_in_span) {
            if (SKIPPING) {
                bool leaps = true;
                [[dont_unroll]] while (leaps) {
                    leaps = leap_over_samples(false, false, ray, span, index);
                    RETEST(leaps);
                }
            }
            vec2 bounds = step_bounds(span, index);
            float opacity = opacity_at(fine_level(span), point_at(ray, bounds.x < span.end ? sample_time(span, bounds) : span.end));
            // A filtered sheet of one voxel is half clear, yet must stop the light.
            float density = max((fine_level(span) == level ? 3.0 : 2.0) / edge, 0.6);
            depth += opacity * (bounds.y - bounds.x) * (TRANSLUCENT ? mix(min(density, 1.0), density, smoothstep(0.15, 0.4, opacity)) : density);
            index += 1.0;
            is_in_span = step_bounds(span, index).x < span.end && depth < DARK;
            RETEST(is_in_span);
        }
        uint next = min(fine_level(span) + 1, frame.top_level);
        float end = next == frame.top_level ? ray.leave : min(FAR_CELLS * cell_edge(next), ray.leave);
        span = Span(2 * next, max(span.end, ray.enter), end, cell_edge(next), 0.5);
        wanted = span.start < ray.leave && depth < DARK && !gives_up();
        RETEST(wanted);
    }
    return max(exp(-depth) - exp(-DARK), 0.0) / (1.0 - exp(-DARK));
}

#endif
