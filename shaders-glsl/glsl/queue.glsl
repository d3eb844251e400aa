// Suspended rays wait in a queue, QUEUE_TEXELS each, and keep their place in it until they are done.

layout(binding = 10, rgba32ui) uniform uimageBuffer queue;
layout(binding = 11) buffer Report { Counters counters; };

void store_ray(uint place, uvec2 pixel, Progress progress) {
    int first = int(QUEUE_TEXELS * place);
    imageStore(queue, first, uvec4(pixel, progress.band, uint(progress.marked) << 1 | uint(progress.done)));
    imageStore(queue, first + 1, floatBitsToUint(vec4(progress.start, progress.cursor, progress.light, progress.last_alpha)));
    imageStore(queue, first + 2, floatBitsToUint(vec4(progress.color, progress.transmittance)));
}

Progress load_ray(uint place, out uvec2 pixel) {
    int first = int(QUEUE_TEXELS * place);
    uvec4 head = imageLoad(queue, first);
    vec4 state = uintBitsToFloat(imageLoad(queue, first + 1)), color = uintBitsToFloat(imageLoad(queue, first + 2));
    pixel = head.xy;
    return Progress(head.z, state.x, state.y, color.rgb, color.a, state.z, state.w, (head.w & 2) != 0, (head.w & 1) != 0);
}

void count_fetches(bool is_new_ray) {
    if (atomicAdd(counters.fetches.x, fetches) > ~fetches) atomicAdd(counters.fetches.y, 1);
    if (is_new_ray) atomicAdd(counters.rays, 1);
}
