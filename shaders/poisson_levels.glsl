// The levels of multigrid. Each has half the cells a side of the last, and a gap of zeros around it: see poisson.levels.
#pragma variant WRAPS 0 1
#include "poisson.glsl"

const int GAP = 4;
uniform int depth;        // of the level that the kernel starts on
uniform float stiffness;  // the weight of a whole face there
uniform Cell beside, along; // the directions in which the coarse levels lie from the finest, and from each other

struct Level {
    Cell cells, origin;
    Vec extent; // of the box in these cells, the last of which may be cut short
    float stiffness;
};

Level levelAt(int d, float faceWeight) {
    int before = max(d - 1, 0);
    Cell origin = min(d, 1) * beside * (cells + GAP) + along * (cells - (cells >> before) + before * (GAP + 1));
    return Level((cells + (1 << d) - 1) >> d, origin, Vec(cells) / float(1 << d), faceWeight);
}

Level level; // that is being worked on

bool within(Cell c, Cell counts) { return all(lessThan(c, counts)); }

// Along a periodic axis a level wraps if it has an even count, which keeps red cells and black ones apart. Otherwise its seam is cut.
#if WRAPS
uniform Cell periodicAxes;
Cell wrappedBy(Cell period, Cell c) { return c - periodicAxes * (1 - (level.cells & 1)) * period * Cell(floor((Vec(c) + 0.5) / Vec(period))); }
#else
Cell wrappedBy(Cell period, Cell c) { return c; }
#endif

// Where a cell of a level lies in the fields: of this one, or of the next coarser.
Cell placeIn(Level of, Cell c) { return of.origin + wrappedBy(of.cells, c); }

#if OBSTRUCTED
layout(rgba32f) IN IMAGE stencils; // the weights of each cell's lower faces, and one over the sum of all its own

float weightBelow(Cell c, int a) { return imageLoad(stencils, placeIn(level, c))[a]; }
float inverseDiagonalAt(Cell c) { return imageLoad(stencils, placeIn(level, c)).w; }
#else
// In an empty box a weight follows from its face's area, which is quicker to work out than to load.
Vec areas(Cell c) {
    Vec width = clamp(min(level.extent - Vec(c), Vec(c) + 1), 0.0, 1.0);
#if DIM == 2
    return level.stiffness * width.yx;
#else
    return level.stiffness * width.yzx * width.zxy;
#endif
}

float weightBelow(Cell c, int a) { return (areas(c) * betweenWalls(c, level.cells))[a]; }
float inverseDiagonalAt(Cell c) { return 1 / max(dot(areas(c), betweenWalls(c, level.cells) + betweenWalls(c + 1, level.cells)), 1e-9); }
#endif
