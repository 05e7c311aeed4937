// Evens out ripples of one cell, which the grid cannot carry. Smoke passes only between a peak and a trough that touch,
// so edges and lone wisps stay sharp, and the amount and the range are kept.
#pragma variant BODIES 0 1
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES field;
#if BODIES
IN SCALARS depth;
bool clear(Cell c) { return scalarAt(depth, c) <= 0.0; }
#else
bool clear(Cell c) { return true; }
#endif

// The rise across a cell's lower face, or none if that is closed.
Value rise(Cell c, int a) {
    bool passes = open(c, a) && clear(c) && clear(c - unit(a));
    return float(passes) * (valueAt(field, c) - valueAt(field, c - unit(a)));
}

// The part of a rise that the faces before and after it both take back.
Value ripple(Value before, Value own, Value after) {
    return max(min(own, -max(before, after)), 0.0) + min(max(own, -min(before, after)), 0.0);
}

void main() {
    Cell c = here();
    Value inflow = Value(0);
    eachAxis(a) {
        Value lower = rise(c, a), upper = rise(c + unit(a), a);
        inflow += ripple(lower, upper, rise(c + 2 * unit(a), a)) - ripple(rise(c - unit(a), a), lower, upper);
    }
    // This share just levels a checkerboard.
    imageStore(result, c, widen(valueAt(field, c) + inflow / float(4 * DIM)));
}
