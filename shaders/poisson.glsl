// One level's operator, −div(weight × grad). A face on an open side has twice its weight, since the potential is zero half a cell away.
#pragma variant OBSTRUCTED 0 1
#include "grid.glsl"

#if OBSTRUCTED
IN VECTORS weights;
IN SCALARS inverseDiagonal;

float lowerWeight(Cell c, int a) { return vectorAt(weights, c)[a]; }
float inverseDiagonalAt(Cell c) { return scalarAt(inverseDiagonal, c); }
#else
// In an empty box a weight follows from its face's area, which is quicker to work out than to load.
uniform Vec extent; // of the box in this level's cells, the last of which may be cut short
uniform float stiffness;

Vec areas(Cell c) {
    Vec width = clamp(min(extent - Vec(c), Vec(c) + 1), 0.0, 1.0);
#if DIM == 2
    return stiffness * width.yx;
#else
    return stiffness * width.yzx * width.zxy;
#endif
}

Vec betweenWalls(Cell c) { return clamp(min(Vec(c), Vec(cells - c)), 0.0, 1.0); }
float lowerWeight(Cell c, int a) { return (areas(c) * betweenWalls(c))[a]; }
float inverseDiagonalAt(Cell c) { return 1 / max(dot(areas(c), betweenWalls(c) + betweenWalls(c + 1)), 1e-9); }
#endif

#define upperWeight(c, a) lowerWeight((c) + unit(a), a)
