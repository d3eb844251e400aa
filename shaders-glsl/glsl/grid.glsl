// The skip grid has one word per cell of GRID_LEVEL.
//
// The top 5 bits are the Chebyshev distance, in cells, to the nearest cell with something visible. Bit x + 3y + 9z
// is set if that child has something visible. Children with a coordinate of 2 belong to the next cells, so one word
// answers for a filter that reaches across a border.

const uint DISTANCE_SHIFT = 27;

uint grid_distance(uint entry) {
    return entry >> DISTANCE_SHIFT;
}

uint grid_children(uint entry) {
    return entry & ((1u << DISTANCE_SHIFT) - 1);
}

uvec3 grid_cell(uint index, uvec3 size) {
    uint row = index / size.x;
    return uvec3(index - row * size.x, row % size.y, row / size.y);
}
