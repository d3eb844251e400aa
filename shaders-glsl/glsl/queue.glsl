// Suspended rays wait in a queue, two texels each, and keep their place in it until they are done.

layout(binding = 10, rgba32ui) uniform uimageBuffer queue;
layout(binding = 11) buffer Report { Counters counters; };

void store_ray(uint place, uvec2 pixel, Progress progress) {
    uint packed = pixel.x | pixel.y << 16, flags = progress.band << 2 | uint(progress.marked) << 1 | uint(progress.done);
    // The last opacity only tells a rise from none, so it can spare its low byte for the flags.
    uint alpha_and_flags = (floatBitsToUint(progress.last_alpha) & ~255u) | flags;
    imageStore(queue, int(2 * place), uvec4(packed, alpha_and_flags, floatBitsToUint(vec2(progress.cursor, progress.light))));
    imageStore(queue, int(2 * place + 1), floatBitsToUint(vec4(progress.color, progress.transmittance)));
}

Progress load_ray(uint place, out uvec2 pixel) {
    uvec4 first = imageLoad(queue, int(2 * place));
    vec4 second = uintBitsToFloat(imageLoad(queue, int(2 * place + 1)));
    pixel = uvec2(first.x & 0xffff, first.x >> 16);
    vec3 values = uintBitsToFloat(uvec3(first.y & ~255u, first.zw));
    return Progress((first.y & 255) >> 2, values.y, second.rgb, second.a, values.z, values.x, (first.y & 2) != 0, (first.y & 1) != 0);
}

void count_fetches(bool is_new_ray) {
    if (atomicAdd(counters.fetches.x, fetches) > ~fetches) atomicAdd(counters.fetches.y, 1);
    if (is_new_ray) atomicAdd(counters.rays, 1);
}
