#version 460
// Casts the rays through faint matter that all pixels and samples share. They reach one ray beyond the picture on each side.
#include "haze.glsl"

layout(rgba16f) writeonly uniform image2D haze;

void main() {
    load_frame();
    ivec2 texel = ivec2(vec2(frame.first_pixel) / frame.haze_spacing) + place_in_blocks();
    if (item_index(TILE_PIXELS) >= frame.items || any(greaterThanEqual(texel, imageSize(haze)))) return;
    vec2 position = (vec2(texel) - 0.5) * frame.haze_spacing - frame.centre;
    Ray ray = ray_at(position);
    imageStore(haze, texel, haze_between(ray, ray.enter, ray.leave, scatter(position / frame.haze_spacing)));
    report_fetches(false);
}
