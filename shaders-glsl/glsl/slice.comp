#version 460
// Shows the colour where each ray meets the slice, over the image if there is one. With ON_CUTS it does the same for the rays that
// enter by a face with an image, and tells the ray marcher which those are.
#include "borders.glsl"
#include "image.glsl"
#include "pixel.glsl"
#include "sampling.glsl"

// The labels' colour on a plane whose `normal` faces the ray.
Sample labels_at(Ray ray, float t, vec3 point, vec3 normal, uint band) {
    Sample found = sample_band(band, levels_of(band), t, point, kept_cell(0, inside_volume(point)));
    Meeting meeting = NO_MEETING;
    if (SMOOTH || BORDERS) {
        if (band == 0) meeting = meeting_at(point, true);
    }
    if (SMOOTH) found = band == 0 ? Sample(value_of(meeting.entry), meeting.entry.y, 1) : found;
    if (BORDERS) {
        // The slice is drawn through the middle of its voxels, and the line looks a little below a surface.
        ray.origin += LINEAR ? 0.5 * normal : vec3(0);
        found.color.rgb *= border_shade(ray, t, normal, meeting);
    }
    return found;
}

void main() {
    load_frame();
    if (ON_CUTS) frame.palette = frame.sliced_palette;
    uint slot;
    ivec2 pixel;
    if (!find_new(slot, pixel)) return;
    Ray ray = ray_through(pixel);
    Path path = NEW_PATH;
    float t = -(dot(frame.slice_plane.xyz, ray.origin) + frame.slice_plane.w) / dot(frame.slice_plane.xyz, ray.direction);
    vec3 normal = -frame.slice_plane.xyz * sign(dot(frame.slice_plane.xyz, ray.direction));
    if (ON_CUTS) {
        t = ray.enter;
        normal = normalize(ray.face);
    }
    vec3 point = point_at(ray, t);
    bool is_met = ray.enter < ray.leave && t >= ray.enter && t <= ray.leave, has_sheet = false;
    uint face = 0;
    if (IMAGED) has_sheet = find_face(point, normal, face);
    if (ON_CUTS) {
        is_met = is_met && has_sheet && t > 0.0;
        leave_to_marcher(slot, !is_met);
        if (!is_met) return;
        point -= CUT_DEPTH * normal;
    }
    if (is_met) {
        path.band = band_at(t);
        Sample found = Sample(vec4(0), 0, 1);
        if (CONTOURED) found.color = contour_at(ray, t, point, normal, found.flags); else found = labels_at(ray, t, point, normal, path.band);
        if (IMAGED) found.color = labels_over(has_sheet ? image_at(face, point) : vec4(0), found.color);
        path.color = found.color.rgb;
        path.flags = (found.flags & ENTRY_HIGHLIGHTED) != 0 ? NOTE_HIGHLIGHTED : 0;
        path.flags |= t > frame.fine_depth ? NOTE_COARSE : 0;
        path.transmittance = 1.0 - found.color.a;
    }
    write_pixel(slot, pixel, path, true);
    report_fetches(ray.enter < ray.leave);
}
