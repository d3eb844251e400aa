// A pixel's ray, clipped, and the cell faces that it crosses.
#ifndef RAY_GLSL
#define RAY_GLSL
#include "frame.glsl"

const float FAR = 1e30;

struct Ray {
    vec3 origin;
    vec3 direction;
    float stretch;     // Shortest voxel edges per unit of t.
    float enter;
    float leave;
    vec3 face;         // The outward normal of the face that it enters by.
};

// Of the direction. It is about FAR along an axis that the ray does not move on; other components are too large to notice
// the addition. Computing it where it is needed leaves three more registers for the fetches.
vec3 inverse_of(Ray ray) {
    return 1.0 / (ray.direction + 1.0 / FAR);
}

bvec3 rises(Ray ray) {
    return greaterThanEqual(ray.direction, vec3(0));
}

// When the ray meets the given plane of each axis. Every crossing is computed by this one expression, so that a
// ray which leaps lands exactly where one which walks would stand.
vec3 crossings(Ray ray, vec3 planes) {
    precise vec3 times = (planes - ray.origin) * inverse_of(ray);
    return times;
}

// The least of three times, or any negative one. Floats that are not negative are ordered like their bits.
float least_of(vec3 times) {
    ivec3 bits = floatBitsToInt(times);
    return intBitsToFloat(min(min(bits.x, bits.y), bits.z));
}

float first_crossing(Ray ray, vec3 planes) {
    return least_of(crossings(ray, planes));
}

float exit_time(Ray ray, vec3 low, vec3 high) {
    return first_crossing(ray, mix(low, high, rises(ray)));
}

// The next float after a `t` that is not negative. The small term avoids denormals, which a GPU may take for 0.
float just_after(float t) {
    return uintBitsToFloat(floatBitsToUint(t + 1e-30) + 1);
}

vec3 point_at(Ray ray, float t) {
    precise vec3 point = ray.origin + t * ray.direction;
    return point;
}

ivec3 inside_volume(vec3 voxel) {
    return clamp(ivec3(voxel), ivec3(0), ivec3(frame.voxels) - 1);
}

// The voxel that the ray is in just after t, decided by crossing times and not by a rounded position.
ivec3 voxel_after(Ray ray, float t) {
    vec3 plane = roundEven(point_at(ray, t));
    bvec3 beyond = equal(lessThanEqual(crossings(ray, plane), vec3(t)), rises(ray));
    return inside_volume(mix(plane - 1.0, plane, beyond));
}

// The outward normal of the voxel's face at which a ray has arrived.
vec3 face_at(vec3 point, vec3 direction) {
    vec3 times = abs(point - roundEven(point)) + mix(vec3(0), vec3(FAR), equal(direction, vec3(0)));
    return -sign(direction) * (times.x <= min(times.y, times.z) ? vec3(1, 0, 0) : times.y <= times.z ? vec3(0, 1, 0) : vec3(0, 0, 1));
}

void cut_by_planes(inout Ray ray) {
    for (uint index = 0; index < frame.plane_count; index++) {
        vec4 plane = uniforms.frames[0].planes[index];
        float height = dot(plane.xyz, ray.origin) + plane.w, climb = dot(plane.xyz, ray.direction);
        float t = climb != 0.0 ? -height / climb : height > 0.0 ? -FAR : FAR;
        if (climb >= 0.0) {
            ray.leave = min(ray.leave, t);
        } else if (t > ray.enter) {
            ray.enter = t;
            ray.face = plane.xyz;
        }
    }
}

// Finds where a ray enters and leaves what is drawn.
void clip(inout Ray ray) {
    vec3 low = crossings(ray, frame.clip_low), high = crossings(ray, frame.clip_high), entries = min(low, high);
    ray.enter = max(max(entries.x, entries.y), max(entries.z, 0.0));
    ray.leave = least_of(max(low, high));
    ray.face = ray.enter > 0.0 ? -sign(ray.direction) * vec3(equal(entries, vec3(ray.enter))) : -ray.direction;
    if (CUTTING) cut_by_planes(ray);
}

// `position` is in pixels from the picture's centre.
Ray ray_at(vec2 position) {
    Ray ray;
    ray.origin = frame.origin + position.x * frame.origin_dx + position.y * frame.origin_dy;
    ray.direction = frame.direction + position.x * frame.direction_dx + position.y * frame.direction_dy;
    ray.direction = mix(ray.direction, vec3(0), lessThan(abs(ray.direction), vec3(1e-12)));
    vec2 tangent = position * frame.tangent_per_pixel;
    ray.stretch = sqrt(1.0 + dot(tangent, tangent));
    clip(ray);
    ray.direction = anew(ray.direction, floatBitsToUint(ray.leave));
    return ray;
}

// The ray of the frame's sample.
Ray ray_through(ivec2 pixel) {
    return ray_at(vec2(pixel) + frame.sample_offset - frame.centre);
}

#endif
