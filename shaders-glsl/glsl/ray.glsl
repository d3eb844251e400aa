// A pixel's ray, clipped, and the cell faces that it crosses.

const float FAR = 1e30;

// Loop passes that this invocation has made; see WORK_BUDGET.
uint work = 0;

struct Ray {
    vec3 origin;
    vec3 direction;
    vec3 inverse;      // Of the direction. FAR along an axis that the ray does not move on.
    float stretch;     // Shortest voxel edges per unit of t.
    float enter;
    float leave;
    vec3 face;         // The outward normal of the face that it enters by.
};

// When the ray meets the given plane of each axis. Every crossing is computed by this one expression, so that a
// ray which leaps lands exactly where one which walks would stand.
vec3 crossings(Ray ray, vec3 planes) {
    precise vec3 times = (planes - ray.origin) * ray.inverse;
    return times;
}

float first_crossing(Ray ray, vec3 planes) {
    vec3 times = crossings(ray, planes);
    return min(min(times.x, times.y), times.z);
}

float exit_time(Ray ray, vec3 low, vec3 high) {
    return first_crossing(ray, mix(low, high, greaterThan(ray.inverse, vec3(0))));
}

vec3 point_at(Ray ray, float t) {
    precise vec3 point = ray.origin + t * ray.direction;
    return point;
}

ivec3 inside_volume(vec3 voxel) {
    return clamp(ivec3(voxel), ivec3(0), ivec3(voxels.size) - 1);
}

// The voxel that the ray is in just after t, decided by crossing times and not by a rounded position.
ivec3 voxel_after(Ray ray, float t) {
    vec3 plane = roundEven(point_at(ray, t));
    bvec3 beyond = equal(lessThanEqual(crossings(ray, plane), vec3(t)), greaterThan(ray.inverse, vec3(0)));
    return inside_volume(mix(plane - 1.0, plane, beyond));
}

void cut_by_planes(inout Ray ray) {
    for (uint index = 0; index < frame.plane_count; index++) {
        vec4 plane = uniforms.planes[index];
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

Ray ray_through(uvec2 pixel) {
    vec2 position = vec2(ivec2(pixel)) + frame.pixel_offset;
    Ray ray;
    ray.origin = frame.origin + position.x * frame.origin_dx + position.y * frame.origin_dy;
    ray.direction = frame.direction + position.x * frame.direction_dx + position.y * frame.direction_dy;
    bvec3 still = lessThan(abs(ray.direction), vec3(1e-12));
    ray.direction = mix(ray.direction, vec3(0), still);
    ray.inverse = mix(1.0 / ray.direction, vec3(FAR), still);
    vec2 tangent = position * frame.tangent_per_pixel;
    ray.stretch = sqrt(1.0 + dot(tangent, tangent));

    bvec3 rising = greaterThan(ray.inverse, vec3(0));
    vec3 entries = crossings(ray, mix(frame.clip_high, frame.clip_low, rising));
    ray.enter = max(max(entries.x, entries.y), max(entries.z, 0.0));
    ray.leave = exit_time(ray, frame.clip_low, frame.clip_high);
    ray.face = ray.enter > 0.0 ? -sign(ray.direction) * vec3(equal(entries, vec3(ray.enter))) : -ray.direction;

    if (CUTTING) cut_by_planes(ray);
    return ray;
}
