// Walls and obstacles. A point is a cell and an offset from its centre, which keeps small moves exact.
#include "grid.glsl"
#pragma variant SOLID 0 1

Cell cellOf(Cell c, Vec offset) { return clamped(c + Cell(floor(offset + 0.5))); }
Vec withinWalls(Cell c, Vec offset) { return clamp(offset, -0.5 - Vec(c), Vec(cells - c) - 0.5001); }

#if SOLID
// Cells to the nearest solid one, by the largest difference along any axis: 0 in a solid, and at most 3.
IN SCALARS clearance;

bool fluid(Cell c) { return scalarAt(clearance, c) > 0; }
bool open(Cell c, int axis) { return fluid(c) && fluid(c - unit(axis)); }

// Moves a point by a cell at most at a time and an axis at a time, so that it slides along solids and crosses none.
Vec moved(Cell c, Vec offset, Vec by) {
    float longest = 0;
    eachAxis(a) longest = max(longest, abs(by[a]));
    float hops = clamp(ceil(longest), 1, 16);
    Vec hop = clamp(by / hops, -1, 1);
    for (int i = clamp(int(hops), 1, 16); i > 0; i--) {
        eachAxis(a) {
            Vec next = withinWalls(c, offset + hop[a] * Vec(unit(a)));
            offset[a] = fluid(cellOf(c, next)) ? next[a] : floor(offset[a] + 0.5) + 0.499 * sign(hop[a]);
        }
    }
    return fluid(c) ? offset : Vec(0);
}

// Beside a solid, a field is its value in the point's cell plus a slope along each axis toward an open neighbour.
#define besideSolid(result, load, field, c, offset) { \
    Cell own = cellOf(c, offset); \
    Vec rest = offset - Vec(own - c); \
    result = load(field, own); \
    eachAxis(n) { \
        Cell next = own + (rest[n] < 0 ? -unit(n) : unit(n)); \
        result += (fluid(next) ? abs(rest[n]) : 0) * (load(field, next) - load(field, own)); \
    } \
}
#else
bool fluid(Cell c) { return inside(c); }
bool open(Cell c, int axis) { return c[axis] > 0 && inside(c); }
Vec moved(Cell c, Vec offset, Vec by) { return withinWalls(c, offset + by); }
#endif
