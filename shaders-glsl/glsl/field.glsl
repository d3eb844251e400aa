// The smooth filter's field, which is above one half inside a set of voxels and below it outside.
//
// It is the set blurred by (1, 2, 1) along each axis. Blurring alone would lose thin parts, so a voxel that it leaves too
// weak is lifted. No voxel's centre changes sides, so a cell whose eight voxels agree has no surface, and
// whatever the linear filter may skip, this one may too.
//
// Where slices are thick, the blur reads only every few voxels within them, and so reaches across their terraces.
#ifndef FIELD_GLSL
#define FIELD_GLSL
#include "lod.glsl"

// A number for each of a cell's eight voxels: two layers, x fastest.
#define Corners mat2x4

uint bits_of(bvec4 flags) {
    return uint(flags.x) | uint(flags.y) << 1 | uint(flags.z) << 2 | uint(flags.w) << 3;
}

// One layer of a bit for each voxel.
bvec4 layer_in(uint bits, uint z) {
    return bvec4(uvec4(bits >> 4 * z) & uvec4(1, 2, 4, 8));
}

// Within one cell.
struct Field {
    Corners blurred;
    Corners bumps;
};

float interpolated(Corners corners, vec3 place) {
    vec4 layer = mix(corners[0], corners[1], place.z);
    vec2 row = mix(layer.xy, layer.zw, place.y);
    return mix(row.x, row.y, place.x);
}

// Positive inside.
float height_in(Field field, vec3 place) {
    return interpolated(field.blurred, place) + interpolated(field.bumps, place * place * (3.0 - 2.0 * place)) - 0.5;
}

// What keeps voxels inside: a rise of their blurred value, and a bump. Blurring leaves at least 36/64 in a voxel of a flat face,
// 1/2 in a sheet, 1/4 in a thread, and 10/64 in a thread whose voxels touch only at their corners. The bumps keep each of
// these about one voxel thick. A voxel beside a thick part is only just kept inside, or it would be a knob.
vec4 bumps_for(vec4 blurred, vec4 uphill, out vec4 rise) {
    vec4 lack = max(0.5625 - blurred, 0.0), thinness = 1.0 - smoothstep(0.6, 0.72, uphill);
    rise = (1.0 - thinness) * max(0.52 - blurred, 0.0);
    return thinness * min(lack * (2.2 + 15.0 * lack * lack), STRIDED ? 2.3 : 1.9);
}

ivec3 stride() {
    return STRIDED ? ivec3(frame.stride) : ivec3(1);
}

// The cell of the blur's lattice that holds the cell from voxel `corner` on.
ivec3 lattice_cell(ivec3 corner) {
    return STRIDED ? ivec3(floor((vec3(corner) + 0.5) / vec3(stride()))) : corner;
}

// Four of the 4 × 4 × 4 lattice points around a cell, by their numbers. These count x fastest, and are the bits of a mask.
Cells lattice_points(ivec3 cell, uvec4 numbers) {
    Cells cells;
    cells.is_row = false;
    FOR_EACH_CELL(i) {
        ivec3 voxel = kept_cell(0, (cell - 1 + ivec3(uvec3(numbers[i]) >> uvec3(0, 2, 4) & 3)) * stride());
        cells.x[i] = voxel.x;
        cells.y[i] = voxel.y;
        cells.z[i] = voxel.z;
    }
    return cells;
}

// The blur of one layer of a mask at one of its four middle points, and its slope along x and y, all times 16.
vec3 blurred_layer(uint bits, uint point) {
    uint near = bits >> (point & 1) + 2 * (point & 2);
    ivec4 sides = bitCount(near & uvec4(0x444, 0x111, 0x700, 0x007)) + ivec4(uvec4(near) >> uvec4(6, 4, 9, 1) & 1);
    return vec3(bitCount(near & 0x777) + bitCount(near & 0x272) + int(near >> 4 & 2), 2 * (sides.xz - sides.yw));
}

// From the corners of a cell of the lattice to those of the cell within it that starts at voxel `corner`.
Corners at_voxels(Corners points, ivec3 corner) {
    if (!STRIDED) return points;
    Corners voxels;
    vec3 first = vec3(corner - lattice_cell(corner) * stride());
    [[unroll]] for (uint z = 0; z < 2; z++) {
        FOR_EACH_CELL(i) voxels[z][i] = interpolated(points, (first + vec3(i & 1, i >> 1, z)) / vec3(stride()));
    }
    return voxels;
}

// The blurred mask of a cell's lattice points, at its voxels. `uphill` is about what it reaches one point further in.
Corners blurred(uvec2 mask, ivec3 corner, out Corners uphill) {
    Corners points;
    FOR_EACH_CELL(i) {
        vec3 layers[4] = {blurred_layer(mask.x, i), blurred_layer(mask.x >> 16, i), blurred_layer(mask.y, i), blurred_layer(mask.y >> 16, i)};
        [[unroll]] for (uint z = 0; z < 2; z++) {
            vec4 blur = vec4(layers[z] + 2.0 * layers[z + 1] + layers[z + 2], 2.0 * (layers[z + 2].x - layers[z].x)) / 64.0;
            points[z][i] = blur.x;
            uphill[z][i] = blur.x + length(blur.yzw);
        }
    }
    uphill = at_voxels(uphill, corner);
    return at_voxels(points, corner);
}

// One layer of the cell from voxel `corner` on. Voxels at the clip box's border repeat.
Cells layer_of(ivec3 corner, uint z) {
    uvec3 low = kept_cell(0, corner + ivec3(0, 0, z)), high = kept_cell(0, corner + 1);
    return square_of(low.xy, high.xy, low.z);
}

#endif
