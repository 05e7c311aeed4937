// One stage of viscosity, between walls that do not drag:
// result = a × last + b × older + c × Laplacian(velocity + viscosity × last).
#pragma variant FIRST 1 0
#include "solids.glsl"

OUT VECTORS result;
IN VECTORS velocity;
IN VECTORS last;
IN VECTORS older;
uniform float a, b, c, viscosity;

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
        sum[axis] += open(at, axis) && (n == axis || open(next, axis)) ? c * rise(at, next, axis) : 0;
    }
#if !FIRST
    sum += a * vectorAt(last, at) + b * vectorAt(older, at);
#endif
    imageStore(result, at, texel(sum));
}
