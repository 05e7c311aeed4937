// How much of a correction each cell's smoke can take and stay within the range of its neighbours.
// That is most on an edge, and none where the smoke is even, or has not moved.
#pragma variant BODIES 0 1
#define WINDOWED
#include "light.glsl"
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES carried;
IN VECTORS map;

#if BODIES
IN SCALARS depth;
bool holdsSmoke(Cell c) { return fluid(c) && scalarAt(depth, c) <= 0.0; }
#else
bool holdsSmoke(Cell c) { return fluid(c); }
#endif

const float CREEP = 0.05; // cells; a shorter move makes a smaller error

void atCell() {
    Cell c = here();
    Value own = valueAt(carried, c), low = own, high = own;
    eachAxis(a) for (int side = -1; side < 2; side += 2) {
        Value next = holdsSmoke(c + side * unit(a)) ? valueAt(carried, c + side * unit(a)) : own;
        low = min(low, next);
        high = max(high, next);
    }
    float moved = holdsSmoke(c) ? min(length(vectorAt(map, c)) / CREEP, 1.0) : 0.0;
    imageStore(result, c, widen(moved * min(own - low, high - own)));
}
