// One stage of viscosity: result = a × last + b × older + c × Laplacian(velocity + viscosity × last).
#pragma variant FIRST 1 0
#pragma variant BAND 0 1
#include "boundary.glsl"
#if BAND
#include "band.glsl"
#endif

OUT VECTORS result;
IN VECTORS velocity;
IN VECTORS last;
IN VECTORS older;
uniform float a, b, c, viscosity;

#if FIRST
float stage(Cell face, int axis) { return vectorAt(velocity, face)[axis]; }
#else
float stage(Cell face, int axis) { return vectorAt(velocity, face)[axis] + viscosity * vectorAt(last, face)[axis]; }
#endif

// Differences come first, or a smooth flow's Laplacian would be lost to rounding.
float rise(Cell from, Cell to, int axis) {
    float difference = vectorAt(velocity, to)[axis] - vectorAt(velocity, from)[axis];
#if !FIRST
    difference += viscosity * (vectorAt(last, to)[axis] - vectorAt(last, from)[axis]);
#endif
    return difference;
}

// What one face of this cell gains from its neighbour along an axis, on the lower (−1) or upper (1) side.
float inflow(int axis, int n, int side) {
    Cell at = here(), next = at + side * unit(n);
    if (n == axis) return alongWeight(at, n, side) * rise(at, next, axis);
    float gain = moves(next, axis) ? rise(at, next, axis) : 0;
#if BAND
    // An edge on a slip surface has no vorticity, which gives the rise across it without reading the body's far side.
    Cell edge = max(at, next);
    gain = open(next, axis) && kindOfEdge(edge, axis, n) >= SLIP_EDGE ? float(side) * rise(edge - unit(axis), edge, n) : gain;
#endif
#if SIDES
    // A side that drags lies half a cell away.
    gain += dragsBeyond(next, n) ? 2 * (sideVelocity(at, n, side)[axis] - stage(at, axis)) : 0;
#endif
    return gain;
}

// In the band a face within a body gains nothing, since its neighbour may belong to the other side.
#if BAND
IN VECTORS fractions;
bool gains(int axis) { return moves(here(), axis) && (vectorAt(fractions, here())[axis] >= 0.5 || bandWeight(here()) < 1.0); }
#else
bool gains(int axis) { return moves(here(), axis); }
#endif

float spread(int axis) {
#define bothWays(n) (inflow(axis, n, -1) + inflow(axis, n, 1))
    return gains(axis) ? dot(perAxis(bothWays), Vec(c)) : 0;
}

void main() {
    Vec sum = perAxis(spread);
#if !FIRST
    sum += a * vectorAt(last, here()) + b * vectorAt(older, here());
#endif
    imageStore(result, here(), texel(sum));
}
