// How a surface reflects the light.
#ifndef REFLECTION_GLSL
#define REFLECTION_GLSL
#include "lod.glsl"
#include "path.glsl"

// A factor on the surface's colour, and a white highlight to add. `normal` is in the camera's frame; `open` and `sun` are
// the shares of ambient and direct light that arrive. The host's `stored_light.rs` has the same model.
vec2 reflected_light(vec3 normal, float open, float sun) {
    float facing = max(dot(normal, frame.light), 0.0);
    float highlight = pow(max(dot(normal, frame.halfway), 1e-4), frame.shininess) * min(4.0 * facing, 1.0);
    float ambient = frame.ambient * (SHADING == SHADE_TRACED ? 1.0 : 0.5 + 0.5 * max(normal.z, 0.0));
    return vec2(ambient * open + frame.diffuse * facing * sun, frame.specular * highlight * sun);
}

// Nothing can shade the face by which a ray entered, since the drawn region is convex. A cut through translucent matter is
// hardly a surface.
vec2 light_on_cut(Ray ray, Surface surface) {
    return mix(vec2(NEUTRAL_LIGHT, 0), reflected_light(seen_by_camera(ray.face), 1.0, 1.0), min(4.0 * surface.gain, 1.0));
}

// What the ray's surface adds to the pixel.
vec3 lit_color(Path path) {
    Surface surface = path.surface;
    // How many samples a translucent surface has depends on where they fall, which would show in its highlight as moiré.
    float opacity = min(surface.gain * cell_edge(path.band >> 1), 1.0);
    float gloss = TRANSLUCENT && path.transmittance > 0.0 ? opacity * (path.transmittance + surface.color.a) : surface.color.a;
    return surface.color.rgb * surface.light.x + gloss * surface.light.y;
}

#endif
