// The fine line where two segments meet.
#ifndef BORDERS_GLSL
#define BORDERS_GLSL
#include "segments.glsl"

// What the line leaves of the light.
const float LINE_LIGHT = 0.1;
// Lines are found among the voxels. They fade out in this band, since farther ones would need too many pages.
const uint LAST_LINED_BAND = 3;

// The steps of one pixel to the right and one down, on a surface.
void pixel_on_surface(Ray ray, float t, vec3 normal, out vec3 right, out vec3 down) {
    float slant = min(dot(normal, ray.direction), -0.2 * length(ray.direction));
    right = frame.origin_dx + t * frame.direction_dx;
    down = frame.origin_dy + t * frame.direction_dy;
    right -= ray.direction * (dot(normal, right) / slant);
    down -= ray.direction * (dot(normal, down) / slant);
}

// The factor on the light at a point of a surface or a slice.
float border_shade(Ray ray, float t, vec3 normal, Meeting meeting) {
    uint band = band_at(t);
    if (band > LAST_LINED_BAND) return 1.0;
    vec3 right, down;
    pixel_on_surface(ray, t, normal, right, down);

    // Where voxels are large, the line follows the field.
    const float NUDGE = 0.05;
    float height = height_in(meeting.field, meeting.place);
    vec2 slope = vec2(height_in(meeting.field, meeting.place + NUDGE * right), height_in(meeting.field, meeting.place + NUDGE * down)) - height;
    float by_field = meeting.is_border ? clamp(0.5 * frame.line_width + 0.5 - NUDGE * abs(height) / max(length(slope), 1e-9), 0.0, 1.0) : 0.0;

    // Elsewhere it lies where the corners of a square as wide as itself differ.
    vec3 centre = point_at(ray, t) - (LINEAR ? 0.5 : 0.02) * normal;
    Cells cells;
    cells.is_row = false;
    FOR_EACH_CELL(i) {
        vec2 side = (vec2(i & 1, i >> 1) - 0.5) * 0.9 * frame.line_width;
        ivec3 voxel = kept_cell(0, ivec3(floor(centre + side.x * right + side.y * down)));
        cells.x[i] = voxel.x;
        cells.y[i] = voxel.y;
        cells.z[i] = voxel.z;
    }
    vec4 alphas;
    // Segment 0 wraps around, and so is neither the least nor the most.
    uvec4 segments = visible_segments(voxel_nodes(cells), alphas), below = segments - 1;
    uint least = min(min(below.x, below.y), min(below.z, below.w)), most = max(max(segments.x, segments.y), max(segments.z, segments.w));
    float by_corners = float(most != 0 && least + 1 != most);

    float width = frame.line_width * pixel_width_at(t);
    float line = LINEAR && band == 0 ? mix(by_field, by_corners, smoothstep(0.6, 1.0, width)) : by_corners;
    line *= band == LAST_LINED_BAND ? 1.0 - fade_at(band, t) : 1.0;
    return mix(1.0, LINE_LIGHT, line);
}

#endif
