// The smooth filter's steps. A ray goes from cell to cell between the centres of voxels, and finds where it crosses the field.
#ifndef SMOOTH_GLSL
#define SMOOTH_GLSL
#include "sampling.glsl"
#include "segments.glsl"

// The cell that a ray is in.
struct Cell {
    ivec3 corner;
    float exit;
    float least;           // Of its voxels' alphas.
    float most;
    uint highs;            // A bit for each voxel whose alpha is nearer to the most.
};

const Cell NO_CELL = Cell(ivec3(0), 0.0, 0.0, 0.0, 0);

// Which lattice points around a cell are more opaque than `alpha`. The next cell shares most of them.
struct Around {
    ivec3 cell;
    float alpha;
    uvec2 mask;
};

const Around NOTHING_AROUND = Around(ivec3(0), -1.0, uvec2(0));

// So much of a ray is too short to count. It is enough to get past a cell's face, whatever the rounding.
float sliver(Ray ray, Span span, float t) {
    vec3 far = abs(ray.origin);
    return span.step * (0.004 + 1e-6 * max(max(far.x, far.y), far.z)) + 5e-7 * t;
}

Cell cell_after(Ray ray, Span span, float t) {
    Cell cell = NO_CELL;
    vec3 place;
    t += sliver(ray, span, t);
    cell.corner = filter_corner(0, point_at(ray, t), place);
    cell.exit = min(max(exit_time(ray, vec3(cell.corner) + 0.5, vec3(cell.corner) + 1.5), t), span.end);
    Corners alphas;
    [[unroll]] for (uint z = 0; z < 2; z++) {
        uvec2 found[4] = fetch_entries(VOXEL_LAYOUT, level_info(0), frame.palette, layer_of(cell.corner, z));
        FOR_EACH_CELL(i) alphas[z][i] = value_of(found[i]).a;
    }
    vec4 least = min(alphas[0], alphas[1]), most = max(alphas[0], alphas[1]);
    cell.least = min(min(least.x, least.y), min(least.z, least.w));
    cell.most = max(max(most.x, most.y), max(most.z, most.w));
    [[unroll]] for (uint z = 0; z < 2; z++) cell.highs |= bits_of(greaterThanEqual(alphas[z], vec4(0.5 * (cell.least + cell.most)))) << 4 * z;
    return cell;
}

// The colour at a point of a cell's more opaque voxels, or of its others.
Sample translucent_sample(Cell cell, bool is_high, vec3 point) {
    Sample sum = Sample(vec4(0), 0, 1);
    vec3 place = clamp(point - vec3(cell.corner) - 0.5, 0.01, 0.99);
    uint counted = is_high ? cell.highs : ~cell.highs;
    [[dont_unroll]] for (uint z = 0; z < 2; z++) {
        uvec2 found[4] = fetch_entries(VOXEL_LAYOUT, level_info(0), frame.palette, layer_of(cell.corner, z));
        FOR_EACH_CELL(i) {
            vec3 shares = mix(1.0 - place, place, bvec3(i & 1, i & 2, z));
            uvec2 entry = (counted >> 4 * z + i & 1) != 0 ? found[i] : uvec2(0);
            sum.color += shares.x * shares.y * shares.z * value_of(entry);
            sum.flags |= entry.y & ENTRY_FLAGS;
        }
        RETEST(z == 0);
    }
    sum.color *= (is_high ? cell.most : cell.least) / max(sum.color.a, 1e-20);
    return sum;
}

// Moves the bits of a mask down, or with a negative `count` up.
uvec2 shifted(uvec2 mask, int count) {
    uint size = abs(count);
    return count >= 0 ? uvec2(mask.x >> size | mask.y << 1 << 31 - size, mask.y >> size)
                      : uvec2(mask.x << size, mask.y << size | mask.x >> 1 >> 31 - size);
}

// Fetches the points that the last cell did not have, and returns the loop passes that this took.
uint look_around(inout Around around, ivec3 cell, float alpha, bool wanted) {
    ivec3 move = cell - around.cell;
    bool is_near = alpha == around.alpha && all(lessThanEqual(abs(move), ivec3(1)));
    uvec2 unknown = uvec2(move.x == 0 ? 0 : move.x > 0 ? 0x88888888u : 0x11111111u);
    unknown |= move.y == 0 ? 0 : move.y > 0 ? 0xf000f000u : 0x000f000fu;
    unknown |= uvec2(move.z < 0 ? 0xffffu : 0, move.z > 0 ? 0xffff0000u : 0);
    unknown = is_near ? unknown : uvec2(~0u);
    if (wanted) around = Around(cell, alpha, shifted(around.mask, is_near ? move.x + 4 * move.y + 16 * move.z : 0) & ~unknown);
    uint passes = 0;
    wanted = wanted && unknown != uvec2(0);
    [[dont_unroll]] while (wanted) {
        bool is_upper = unknown.x == 0;
        uint left = is_upper ? unknown.y : unknown.x, bits = 0;
        uvec4 numbers;
        FOR_EACH_CELL(i) {
            numbers[i] = left != 0 ? findLSB(left) : numbers[0];
            left &= left - 1;
        }
        uvec2 found[4] = fetch_entries(VOXEL_LAYOUT, level_info(0), frame.palette, lattice_points(cell, numbers + (is_upper ? 32 : 0)));
        FOR_EACH_CELL(i) bits |= uint(value_of(found[i]).a > alpha) << numbers[i];
        around.mask |= is_upper ? uvec2(0, bits) : uvec2(bits, 0);
        unknown = is_upper ? uvec2(0, left) : uvec2(left, unknown.y);
        passes++;
        wanted = unknown != uvec2(0);
        RETEST(wanted);
    }
    return passes;
}

// The field of a cell's more opaque voxels. `around` is up to date.
Field field_in(Cell cell, Around around) {
    Field field;
    Corners uphill;
    field.blurred = blurred(around.mask, cell.corner, uphill);
    [[unroll]] for (uint z = 0; z < 2; z++) {
        bvec4 is_inside = layer_in(cell.highs, z);
        vec4 rise;
        field.bumps[z] = mix(vec4(0), bumps_for(field.blurred[z], uphill[z], rise), is_inside);
        field.blurred[z] = mix(min(field.blurred[z], 0.46), field.blurred[z] + rise, is_inside);
    }
    return field;
}

// Tells whether a ray starts inside the field, and brings `end` forward to where that first changes.
bool starts_inside(Ray ray, ivec3 corner, Field field, float start, inout float end) {
    const int PARTS = 6, HALVINGS = 4;
    vec3 from = point_at(ray, start) - vec3(corner) - 0.5, way = (end - start) * ray.direction;
    // The shares of the way that enclose the crossing, each with its height.
    vec2 before = vec2(0, height_in(field, from)), after = vec2(2, 0);
    bool is_inside = before.y > 0.0;
    [[unroll]] for (int part = 1; part <= PARTS + HALVINGS; part++) {
        float share = part <= PARTS ? float(part) / float(PARTS) : 0.5 * (before.x + after.x);
        vec2 probe = vec2(share, height_in(field, from + share * way));
        bool counts = part > PARTS || after.x > 1.0, is_across = (probe.y > 0.0) != is_inside;
        before = counts && !is_across ? probe : before;
        after = counts && is_across && (part <= PARTS || after.x <= 1.0) ? probe : after;
    }
    if (after.x <= 1.0) end = mix(start, end, mix(before.x, after.x, before.y / (before.y - after.y)));
    return is_inside;
}

#endif
