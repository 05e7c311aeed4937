// The operator, −div(weight × grad). A face on an open side has twice its weight, since the potential is zero half a cell away.
#pragma variant OBSTRUCTED 0 1
#include "grid.glsl"

// 1 along each axis on which a cell's lower face is not a wall.
Vec betweenWalls(Cell c, Cell counts) { return clamp(min(Vec(c), Vec(counts - c)), 0.0, 1.0); }

#if OBSTRUCTED
IN VECTORS weights;
#define lowerWeight(c, a) vectorAt(weights, c)[a]
#else
#define lowerWeight(c, a) betweenWalls(c, cells)[a]
#endif

#define upperWeight(c, a) lowerWeight((c) + unit(a), a)

// The fields that the solver keeps. The first two hold every level of multigrid side by side, the finest at the origin.
// A kernel whose threads read what others have written defines SHARED as coherent.
#ifndef SHARED
#define SHARED
#endif
SHARED INOUT SCALARS residuals;
SHARED INOUT SCALARS corrections;

// Where a store goes: beyond the field, and so nowhere, unless it is wanted.
Cell storedIf(bool wanted, Cell c) { return wanted ? c : Cell(-1); }
