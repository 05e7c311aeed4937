// One stage of viscosity: result = a × last + b × older + c × Laplacian(velocity + viscosity × last).
#pragma variant FIRST 1 0
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS velocity;
IN VECTORS last;
IN VECTORS older;
uniform float a, b, c, viscosity;

float stage(Cell face, int axis) { return vectorAt(velocity, face)[axis] + (FIRST == 1 ? 0.0 : viscosity * vectorAt(last, face)[axis]); }

// Differences come first, or a smooth flow's Laplacian would be lost to rounding.
float rise(Cell from, Cell to, int axis) {
    float difference = vectorAt(velocity, to)[axis] - vectorAt(velocity, from)[axis];
#if !FIRST
    difference += viscosity * (vectorAt(last, to)[axis] - vectorAt(last, from)[axis]);
#endif
    return difference;
}

void main() {
    Cell at = here();
    Vec sum = Vec(0);
    eachAxis(axis) eachAxis(n) for (int side = -1; side <= 1; side += 2) {
        Cell next = at + side * unit(n);
        float inflow = n == axis ? alongWeight(at, n, side) * rise(at, next, axis) : moves(next, axis) ? rise(at, next, axis) : 0;
#if SIDES
        // A side that drags lies half a cell away.
        inflow += n != axis && dragsBeyond(next, n) ? 2 * (sideVelocity(at, n, side)[axis] - stage(at, axis)) : 0;
#endif
        sum[axis] += moves(at, axis) ? c * inflow : 0;
    }
#if !FIRST
    sum += a * vectorAt(last, at) + b * vectorAt(older, at);
#endif
    imageStore(result, at, texel(sum));
}
