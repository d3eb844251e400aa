// Turns a ray's result into a pixel.

layout(binding = 7, rgba8) writeonly uniform image2D picture;
layout(binding = 8, rgba32f) uniform image2D sums;
layout(binding = 9, rgba8) writeonly uniform image2D marks;

vec3 srgb_from_linear(vec3 color) {
    color = clamp(color, 0.0, 1.0);
    return mix(1.055 * pow(color, vec3(1.0 / 2.4)) - 0.055, 12.92 * color, lessThanEqual(color, vec3(0.0031308)));
}

// From dark blue at 0 through magenta to yellow at 1.
vec3 heat(float value) {
    value = clamp(value, 0.0, 1.0);
    return vec3(smoothstep(0.05, 0.7, value), pow(value, 4.0), 0.02 + 0.35 * sin(3.1416 * min(0.1 + 1.2 * value, 1.0)));
}

// A ray that is not done is shown as far as it came, and joins the sums later.
void write_pixel(ivec2 pixel, Progress progress) {
    vec4 color = vec4(progress.color, 1.0 - progress.transmittance);
    if (SHOWING == SHOW_LEVEL) color.rgb = color.a * heat(0.15 + float(progress.band) / 12.0);
    if (SHOWING == SHOW_STEPS && steps > 0) color = vec4(heat(log2(float(steps)) / 10.0), 1.0);
    if (ACCUMULATING) {
        if (frame.sample_index > 0) color += imageLoad(sums, pixel);
        if (progress.done) imageStore(sums, pixel, color);
        color /= float(frame.sample_index + 1);
    }
    color += (1.0 - color.a) * frame.background;
    imageStore(picture, pixel, vec4(srgb_from_linear(color.rgb / max(color.a, 1e-20)), color.a));
    if (MARKING && frame.sample_index == 0) imageStore(marks, pixel, vec4(progress.marked));
}
