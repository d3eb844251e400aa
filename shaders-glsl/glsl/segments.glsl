// Tells segments apart at level 0, whatever their colours: which one shows at a point, and which way its own surface faces.
#ifndef SEGMENTS_GLSL
#define SEGMENTS_GLSL
#include "field.glsl"

// It has 0, and then for each source one more than the number of its group.
uniform utextureBuffer groups;

// A number that is the same for all voxels of a segment or group, and not 0. In a page, the entry before a segment's colour has it.
uint segment_of(uint node) {
    uint segment = PAGED ? load_entry(frame.palette, max(node, 1) - 1).x : node + 1;
    // Where a page is missing, a mixture stands in and the number means nothing.
#ifndef MARCH
    if (GROUPED) segment = texelFetch(groups, int(min(segment, frame.segment_count))).x;
#endif
    return segment;
}

uvec4 voxel_nodes(Cells voxels) {
    fetches += 4;
    bvec4 fills_brick;
    return nodes_of(VOXEL_LAYOUT, level_info(0), voxels, fills_brick);
}

// All that is hidden counts as segment 0.
uvec4 visible_segments(uvec4 nodes, out vec4 alphas) {
    uvec4 segments;
    FOR_EACH_CELL(i) {
        alphas[i] = value_of(load_entry(frame.palette, nodes[i])).a;
        segments[i] = alphas[i] > 0.0 ? segment_of(nodes[i]) : 0;
    }
    return segments;
}

// The two segments that weigh most at a point.
struct Meeting {
    uint segment;          // The one that shows.
    uvec2 entry;
    bool is_border;        // The other is a visible segment too.
    Field field;           // It is one half where they meet.
    vec3 place;            // Of the point in its cell.
};

const Meeting NO_MEETING = Meeting(0, uvec2(0), false, Field(Corners(0), Corners(0)), vec3(0));

// The segment and node of the voxel whose segment weighs most, leaving out segment `taken`. Its weight is the last number.
uvec3 heaviest(uvec4 segments[2], uvec4 nodes[2], Corners weights, uint taken) {
    uvec3 best = uvec3(taken, 0, 0);
    [[unroll]] for (uint z = 0; z < 2; z++) {
        FOR_EACH_CELL(i) {
            uvec4 own = uvec4(segments[z][i]);
            uint weight = floatBitsToUint(dot(weights[0], vec4(equal(segments[0], own))) + dot(weights[1], vec4(equal(segments[1], own))));
            best = own.x != taken && weight > best.z ? uvec3(own.x, nodes[z][i], weight) : best;
        }
    }
    return best;
}

// The field of the first of two segments against the second: its share of both, blurred. `members` has the bits of
// the cell's voxels of each.
Field field_between(ivec3 corner, uvec2 pair, uvec2 members, bool wanted) {
    uvec4 masks = uvec4(0);
    ivec3 cell = lattice_cell(corner);
    [[dont_unroll]] for (uint row = 0; wanted && row < 16; row++) {
        Cells cells = lattice_points(cell, 4 * row + uvec4(0, 1, 2, 3));
        cells.is_row = !STRIDED;
        vec4 alphas;
        uvec4 segments = visible_segments(voxel_nodes(cells), alphas);
        uvec2 bits = uvec2(0);
        FOR_EACH_CELL(i) bits |= uvec2(equal(pair, segments[i].xx)) << i + 4 * (row & 7);
        masks |= row < 8 ? uvec4(bits, 0, 0) : uvec4(0, 0, bits);
        RETEST(row < 15);
    }
    Corners uphills[2], first = blurred(masks.xz, corner, uphills[0]), second = blurred(masks.yw, corner, uphills[1]);
    Field field;
    [[unroll]] for (uint z = 0; z < 2; z++) {
        vec4 is_first = vec4(layer_in(members.x, z)), is_second = vec4(layer_in(members.y, z));
        vec4 both = first[z] + second[z] + 2e-4, share = (first[z] + 1e-4) / both, rises[2];
        field.bumps[z] = is_first * bumps_for(share, uphills[0][z] / both, rises[0]) - is_second * bumps_for(1.0 - share, uphills[1][z] / both, rises[1]);
        field.blurred[z] = share + is_first * rises[0] - is_second * rises[1];
    }
    return field;
}

// On a surface the more opaque segments count. In a slice all do, the hidden ones too.
Meeting meeting_at(vec3 point, bool is_slice) {
    Meeting meeting;
    ivec3 corner = filter_corner(0, point, meeting.place);
    vec3 high = meeting.place * 0.998 + 0.001, low = 1.0 - high;
    uvec4 nodes[2], segments[2];
    Corners weights;
    [[unroll]] for (uint z = 0; z < 2; z++) {
        vec4 alphas;
        nodes[z] = voxel_nodes(layer_of(corner, z));
        segments[z] = visible_segments(nodes[z], alphas);
        weights[z] = vec2(low.x, high.x).xyxy * vec2(low.y, high.y).xxyy * (z == 0 ? low.z : high.z) * (is_slice ? vec4(1) : alphas * alphas);
    }
    uvec3 first = heaviest(segments, nodes, weights, ~0u), second = heaviest(segments, nodes, weights, first.x);
    // A segment has no say in the surface of a far more opaque one.
    uvec2 entries[2] = {load_entry(frame.palette, first.y), load_entry(frame.palette, second.y)};
    bool is_shared = second.z != 0 && (is_slice || !TRANSLUCENT || scaled_value(entries[1]).a > 0.5 * scaled_value(entries[0]).a);
    uvec2 members = uvec2(0);
    [[unroll]] for (uint z = 0; z < 2; z++) {
        bvec4 is_first = equal(segments[z], first.xxxx), is_second = equal(segments[z], second.xxxx);
        members |= uvec2(bits_of(is_first), bits_of(is_second)) << 4 * z;
        meeting.field.blurred[z] = 0.5 + 0.5 * (vec4(is_first) - vec4(is_second));
        meeting.field.bumps[z] = vec4(0);
    }
    if (SMOOTH) meeting.field = field_between(corner, uvec2(first.x, second.x), members, is_shared);
    bool is_second = SMOOTH && is_shared && height_in(meeting.field, meeting.place) < 0.0;
    meeting.segment = is_second ? second.x : first.x;
    meeting.entry = is_second ? entries[1] : entries[0];
    meeting.is_border = is_shared && first.x != 0 && second.x != 0;
    return meeting;
}

// The slope of a segment's voxels under the kernel (1 - r²)², read at every `step`th voxel and out to `reach` of those. A
// narrow one is cubed, or the voxels would show. Its length is 1 on a flat face, and less on thin parts. It is measured in the
// space in which the kernel is a ball.
vec3 kernel_slope(uint segment, vec3 point, ivec3 step, vec3 reach, bool is_narrow, bool wanted) {
    vec3 centre = (point - 0.5) / vec3(step), slope = vec3(0), inverse = 1.0 / reach;
    ivec3 first = ivec3(floor(centre - reach)) + 1, last = ivec3(floor(centre + reach)), tap = first;
    [[dont_unroll]] while (wanted) {
        ivec3 row = kept_cell(0, tap * step);
        ivec4 columns = clamp((tap.x + ivec4(0, 1, 2, 3)) * step.x, int(frame.first_kept.x), int(frame.last_kept.x));
        uvec4 nodes = voxel_nodes(Cells(uvec4(columns), uvec4(row.y), uvec4(row.z), !STRIDED));
        vec3 offset = (vec3(tap) - centre) * inverse;
        vec4 along = offset.x + vec4(0, 1, 2, 3) * inverse.x, weights = max(1.0 - dot(offset.yz, offset.yz) - along * along, 0.0);
        FOR_EACH_CELL(i) weights[i] *= segment_of(nodes[i]) != segment ? 0.0 : is_narrow ? weights[i] : 1.0;
        slope += vec3(dot(weights, along), dot(weights, vec4(1)) * offset.yz);
        tap.x += 4;
        if (tap.x > last.x) tap.xy = ivec2(first.x, tap.y + 1);
        if (tap.y > last.y) tap.yz = ivec2(first.y, tap.z + 1);
        wanted = tap.z <= last.z;
        RETEST(wanted);
    }
    return slope * (inverse.x * inverse.y * inverse.z * (is_narrow ? 24.0 : 12.0) / 3.1416);
}

// Points into a segment, as a unit vector in the camera's frame, or a shorter one where nothing is known. A wide kernel smooths
// away the terraces of voxels. Narrower ones take over as far as the part is too thin for it.
vec3 segment_slope(uint segment, vec3 point, bool wanted) {
    const float NARROW = 2.5;
    vec3 sum = vec3(0);
    float rest = 1.0;
    [[dont_unroll]] for (uint scale = 0; wanted; scale++) {
        ivec3 step = scale < 2 ? stride() : ivec3(1);
        vec3 reach = scale == 0 ? frame.reach : vec3(NARROW), slope = kernel_slope(segment, point, step, reach, scale > 0, wanted);
        bool is_last = scale == (STRIDED ? 2 : 1);
        float share = is_last ? smoothstep(0.0, 0.02, length(slope)) : scale == 0 ? smoothstep(0.25, 0.7, length(slope)) : smoothstep(0.1, 0.4, length(slope));
        sum += rest * share * seen_by_camera(slope / (reach * vec3(step)) + 1e-12);
        rest *= 1.0 - share;
        wanted = !is_last && rest > 0.0;
        RETEST(wanted);
    }
    return sum;
}

#endif
