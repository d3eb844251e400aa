#version 460
// Shows the colour where each ray meets the slice.
#include "borders.glsl"
#include "pixel.glsl"
#include "sampling.glsl"

void main() {
    load_frame();
    uint slot;
    ivec2 pixel;
    if (!find_new(slot, pixel)) return;
    Ray ray = ray_through(pixel);
    Path path = NEW_PATH;
    float t = -(dot(frame.slice_plane.xyz, ray.origin) + frame.slice_plane.w) / dot(frame.slice_plane.xyz, ray.direction);
    if (ray.enter < ray.leave && t >= ray.enter && t <= ray.leave) {
        vec3 point = point_at(ray, t);
        path.band = band_at(t);
        Sample found = sample_band(path.band, levels_of(path.band), t, point, inside_volume(point));
        Meeting meeting = NO_MEETING;
        if (SMOOTH || BORDERS) {
            if (path.band == 0) meeting = meeting_at(point, true);
        }
        if (SMOOTH) found = path.band == 0 ? Sample(value_of(meeting.entry), meeting.entry.y, 1) : found;
        path.color = found.color.rgb;
        if (BORDERS) {
            // The slice is drawn through the middle of its voxels, and the line looks a little below a surface.
            vec3 normal = -frame.slice_plane.xyz * sign(dot(frame.slice_plane.xyz, ray.direction));
            ray.origin += LINEAR ? 0.5 * normal : vec3(0);
            path.color *= border_shade(ray, t, normal, meeting);
        }
        path.flags = (found.flags & ENTRY_HIGHLIGHTED) != 0 ? NOTE_HIGHLIGHTED : 0;
        path.flags |= t > frame.fine_depth ? NOTE_COARSE : 0;
        path.transmittance = 1.0 - found.color.a;
    }
    write_pixel(slot, pixel, path, true);
    report_fetches(ray.enter < ray.leave);
}
