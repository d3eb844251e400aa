// Path tracing. From a surface one path bounces among the voxels until it reaches the sky, and at each bounce a ray looks for the light.
#ifndef BOUNCES_GLSL
#define BOUNCES_GLSL
#include "shadow.glsl"

// A path that has taken so many bounces, or loop passes, is taken to reach the sky. White matter then loses no light.
const uint MOST_BOUNCES = 32, MOST_PATH_PASSES = (MOST_LOOP_PASSES + 1) / 16;
// A ray moves up a level once it has gone so many cells of that level. A large volume would otherwise need all its pages.
const float CELLS_PER_LEVEL = 128.0;

// The output function of O'Neill's PCG generator.
uint scrambled(uint bits) {
    bits = bits * 747796405u + 2891336453u;
    bits = (bits >> (bits >> 28) + 4 ^ bits) * 277803737u;
    return bits >> 22 ^ bits;
}

vec2 random_pair(inout uint seed) {
    seed = scrambled(seed);
    return vec2(seed & 0xffff, seed >> 16) / 65536.0;
}

// Follows a ray from cell to cell, and tells whether one stops it. Translucent ones do so by chance.
bool find_obstacle(Ray ray, uint first_level, float chance, bool wanted, inout uint passes, out float t, out vec4 color) {
    float cells = length(ray.direction) * cells_per_voxel(first_level) / CELLS_PER_LEVEL, clear = 1.0;
    bool is_stopped = false;
    t = ray.enter;
    color = vec4(0);
    wanted = wanted && t < ray.leave;
    [[dont_unroll]] while (wanted) {
        uint level = 0;
        ivec3 first = ivec3(0);
        bool leaps = true;
        [[dont_unroll]] while (leaps) {
            level = min(first_level + (floatBitsToUint(max(t * cells, 1.0)) >> 23) - 127, frame.top_level);
            first = voxel_after(ray, t) & -(1 << level);
            if (!SKIPPING) break;
            ivec3 exits;
            bool asks_again, is_empty = empty_box(false, level, ray, first, first + (1 << level), exits, asks_again);
            float exit = is_empty ? min(first_crossing(ray, vec3(exits)), ray.leave) : t;
            leaps = (asks_again || exit > t && exit < ray.leave) && ++passes < MOST_PATH_PASSES;
            t = max(t, exit);
            RETEST(leaps);
        }
        bool fills_brick;
        color = value_of(load_entry(frame.palette, fetch_node(ANY_LAYOUT, level_info(level), first >> level, fills_brick)));
        int edge = (fills_brick ? 4 : 1) << level;
        float exit = exit_time(ray, vec3(first & -edge), vec3((first & -edge) + edge));
        exit = min(max(exit, just_after(t)), ray.leave);
        clear *= color.a >= 1.0 ? 0.0 : exp2((exit - t) * log2(1.0 - color.a));
        passes += 3;
        is_stopped = clear <= chance && t < ray.leave && passes < MOST_PATH_PASSES;
        t = is_stopped ? t : exit;
        wanted = !is_stopped && t < ray.leave && passes < MOST_PATH_PASSES && !gives_up();
        RETEST(wanted);
    }
    return is_stopped;
}

// A direction within a cone about a unit vector. They are even over the cone's projection, so at a sine of 1 they follow Lambert's law.
vec3 within_cone(vec3 axis, float sine, vec2 random) {
    vec3 tangent = normalize(cross(axis, abs(axis.x) < 0.7 ? vec3(1, 0, 0) : vec3(0, 1, 0)));
    float radius = sine * sqrt(random.x), angle = 6.2831853 * random.y;
    return radius * (cos(angle) * tangent + sin(angle) * cross(axis, tangent)) + sqrt(1.0 - radius * radius) * axis;
}

// The light that one path brings to a surface, as factors on its red, green and blue; and whether the light itself is seen.
// `position` is the pixel's, from the picture's centre.
vec4 traced_light(vec2 position, uint level, float fade, vec3 point, vec3 normal, bool wanted) {
    uint seed = scrambled(uint(int(2.0 * position.x)) + scrambled(uint(int(2.0 * position.y))));
    // A pixel's first rays are spread as evenly as its samples.
    vec2 even = fract(random_pair(seed) + frame.sample_offset);
    seed += frame.sample_index * 0x9e3779b9u;
    // A filtered surface lies within a cell of the boxes that paths meet. Moving it about hides their steps.
    float height = LINEAR ? (1.1 * roughness(normal) + fade) * cell_edge(level) : 0.01 + fade * cell_edge(level);
    if (LINEAR) {
        vec3 shift = (vec3(random_pair(seed), random_pair(seed).x) - 0.5) * cell_edge(level);
        point += shift - normal * dot(normal, shift);
    }
    vec4 light = vec4(0);
    vec3 through = vec3(1);
    uint passes = 0;
    [[dont_unroll]] for (uint number = 0; wanted; number++) {
        // With pages there are too few scalar registers to keep the frame while a ray is followed.
        if (PAGED) load_frame_anew(4);
        bool seeks_light = (number & 1) == 0;
        vec3 facing = seen_by_camera(normal);
        vec3 direction = within_cone(seeks_light ? frame.light : facing, seeks_light ? frame.spread : 1.0, number < 2 ? even : random_pair(seed));
        float cosine = dot(direction, facing), t;
        Ray ray = ray_from(point, normal, direction * view_from_normal(), height);
        vec2 chances = random_pair(seed);
        vec4 color;
        bool is_stopped = find_obstacle(ray, level, chances.x, cosine > 0.0, passes, t, color);
        if (PAGED) load_frame_anew(5);
        if (seeks_light) {
            float sun = float(cosine > 0.0 && !is_stopped);
            light += vec4(through * frame.diffuse * cosine * sun, number == 0 ? sun : 0.0);
        } else if (!is_stopped || number > 2 * MOST_BOUNCES) {
            light.rgb += through * frame.ambient;
            wanted = false;
        } else {
            // A ray that starts within matter is in a crease. It takes that colour, and tries again.
            if (t > ray.enter) {
                point = point_at(ray, t);
                normal = face_at(point, ray.direction);
                height = 0.01;
            }
            // Dim paths end by chance, and those that go on count for them.
            through *= color.rgb / color.a;
            float survival = min(4.0 * max(max(through.r, through.g), through.b), 1.0);
            wanted = chances.y < survival;
            through /= max(survival, 1e-6);
        }
        RETEST(wanted);
    }
    return light;
}

#endif
