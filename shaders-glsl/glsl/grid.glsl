// The skip grid has one word per cell of GRID_LEVEL.
//
// The low byte is the Chebyshev distance, in cells, to the nearest cell with something visible. The next byte has
// a bit for each child, x + 2y + 4z, that has something visible.

uint grid_distance(uint entry) {
    return entry & 255;
}

uvec3 grid_cell(uint index, uvec3 size) {
    uint row = index / size.x;
    return uvec3(index - row * size.x, row % size.y, row / size.y);
}
