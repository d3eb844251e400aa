#version 460
// Gives a mask to each cell of the skip grid whose voxels are partly hidden, for as long as there is room.
#include "cells.glsl"
#include "grid.glsl"

layout(local_size_x = LINE_GROUP) in;
layout(push_constant) uniform Push { GridPass pass; };
WORDS(skip_grid);
layout(r32ui) writeonly uniform uimageBuffer mask_slots;
layout(r32ui) writeonly uniform uimageBuffer masked_cells;
// The workgroups of masks.comp along x, y and z, and the cells that want a mask.
buffer Count { uvec4 groups; } tally;

void main() {
    LevelInfo level = table.levels[GRID_LEVEL];
    uvec3 size = pass.size;
    uvec2 palette = pass.palette;
    uint room = pass.number, index = item_index(LINE_GROUP);
    if (index >= size.x * size.y * size.z) return;

    bool fills_brick;
    bool is_opaque = value_of(load_entry(palette, fetch_node(COARSE_LAYOUT, level, grid_cell(index, size), fills_brick))).a == 1.0;
    uint slot = room;
    if (!is_opaque && !has_distances(imageLoad(skip_grid, int(index)).x)) slot = atomicAdd(tally.groups.w, 1);
    imageStore(mask_slots, int(index), uvec4(slot));
    if (slot < room) {
        imageStore(masked_cells, int(slot), uvec4(index));
        if (slot % MASKS_PER_GROUP == 0) atomicAdd(tally.groups.x, 1);
    }
}
