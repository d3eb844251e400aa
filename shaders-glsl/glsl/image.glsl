// The image on a slice or a cut, and the labels over it. The host has resampled it into a sheet for each face; see `sheets.rs`.
#ifndef IMAGE_GLSL
#define IMAGE_GLSL
#include "borders.glsl"
#include "pixel.glsl"

// Each face's plane, the two rows that take a point to its sheet's texels, their number each way and the word of the first. Then
// come the texels, whose channels are NaN where the image has no value.
uniform utextureBuffer sheets;

// The width of a segment's outline, over that of a border.
const float CONTOUR_WIDTH = 1.6;

uvec4 face_words(uint face, uint vector) {
    uvec4 words;
    FOR_EACH_CELL(i) words[i] = texelFetch(sheets, int(face * FACE_WORDS + 4 * vector + i)).x;
    return words;
}

// Finds the face that a point with this outward normal lies on, and tells whether there is one.
bool find_face(vec3 point, vec3 normal, out uint face) {
    float slack = 0.05 + 1e-6 * (abs(point.x) + abs(point.y) + abs(point.z));
    face = 0;
    bool is_found = false;
    [[dont_unroll]] for (uint next = 0; next < NOT_UNIFORM(frame.face_count); next++) {
        vec4 plane = uintBitsToFloat(face_words(next, 0));
        bool is_on = abs(dot(plane.xyz, normal)) > 0.9999 && abs(dot(plane, vec4(point, 1))) < slack;
        face = is_on ? next : face;
        is_found = is_found || is_on;
    }
    return is_found;
}

// A texel's values and 1, or zeros if it has none.
vec4 texel_of(uvec4 sheet, ivec2 texel) {
    bool is_inside = all(lessThan(uvec2(texel), sheet.xy));
    int word = is_inside ? int(sheet.z + (texel.y * sheet.x + texel.x) * (COLORED_IMAGE ? 3 : 1)) : 0;
    uvec3 bits = texelFetch(sheets, word).xxx;
    if (COLORED_IMAGE) bits.yz = uvec2(texelFetch(sheets, word + 1).x, texelFetch(sheets, word + 2).x);
    return is_inside && (bits.x & 0x7fffffff) <= 0x7f800000 ? vec4(uintBitsToFloat(bits), 1) : vec4(0);
}

// The image's sRGB colour at a point of a face, with an alpha of 0 where it has none.
vec4 image_at(uint face, vec3 point) {
    uvec4 sheet = face_words(face, 3);
    vec2 place = vec2(dot(uintBitsToFloat(face_words(face, 1)), vec4(point, 1)), dot(uintBitsToFloat(face_words(face, 2)), vec4(point, 1)));
    vec4 value = texel_of(sheet, ivec2(floor(place)));
    if (LINEAR) {
        vec2 corner = floor(place - 0.5), weights = place - 0.5 - corner;
        vec4 sum = vec4(0);
        FOR_EACH_CELL(i) {
            vec2 shares = mix(1.0 - weights, weights, bvec2(i & 1, i & 2));
            sum += shares.x * shares.y * texel_of(sheet, ivec2(corner) + ivec2(i & 1, i >> 1));
        }
        value.rgb = sum.rgb / max(sum.a, 1e-6);
    }
    return vec4(clamp((value.rgb - frame.window.x) * frame.window.y, 0.0, 1.0), value.a);
}

// The colour of the voxel at a point if that lies within a line's width of its segment's edge, and else nothing. Where voxels are
// smaller than samples, an edge is where the colour changes. `entry_flags` gets those of the voxel.
vec4 contour_at(Ray ray, float t, vec3 point, vec3 normal, out uint entry_flags) {
    vec3 right, down;
    pixel_on_surface(ray, t, normal, right, down);
    uint level = band_at(t) >> 1;
    LevelInfo info = level_info(level);
    bool fills_brick, is_edge = false;
    uint node = fetch_node(VOXEL_LAYOUT, info, kept_cell(level, ivec3(floor(point)) >> level), fills_brick);
    uvec2 entry = load_entry(frame.palette, node);
    bool has_segments = level == 0 && NOT_UNIFORM(frame.segment_count) > 0;
    uint segment = segment_of(node);
    [[unroll]] for (uint ring = 0; ring < 2; ring++) {
        Cells cells;
        cells.is_row = false;
        FOR_EACH_CELL(i) {
            vec2 side = vec2(i & 1, i >> 1) * 2.0 - 1.0;
            side = CONTOUR_WIDTH * frame.line_width * (ring == 0 ? 0.7071 * side : 0.5 * vec2(side.x + side.y, side.x - side.y));
            ivec3 cell = kept_cell(level, ivec3(floor(point + side.x * right + side.y * down)) >> level);
            cells.x[i] = cell.x;
            cells.y[i] = cell.y;
            cells.z[i] = cell.z;
        }
        bvec4 fill_bricks;
        uvec4 nodes = nodes_of(VOXEL_LAYOUT, info, cells, fill_bricks);
        FOR_EACH_CELL(i) {
            vec4 change = abs(value_of(load_entry(frame.palette, nodes[i])) - value_of(entry));
            bool differs = has_segments ? segment_of(nodes[i]) != segment : max(max(change.r, change.g), max(change.b, change.a)) > 0.1;
            is_edge = is_edge || differs;
        }
    }
    entry_flags = entry.y;
    return is_edge ? value_of(entry) : vec4(0);
}

vec3 linear_from_srgb(vec3 color) {
    return mix(pow((color + 0.055) / 1.055, vec3(2.4)), color / 12.92, lessThanEqual(color, vec3(0.04045)));
}

// Both the labels and the result are premultiplied. They are mixed as sRGB, since in linear light even a faint tint would wash out
// all that is dark.
vec4 labels_over(vec4 image, vec4 labels) {
    vec3 own = srgb_from_linear(labels.rgb / max(labels.a, 1e-6));
    float opacity = labels.a * frame.label_opacity;
    return image.a > 0.0 ? vec4(linear_from_srgb(mix(image.rgb, own, opacity)), 1) : labels * frame.label_opacity;
}

#endif
