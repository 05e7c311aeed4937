// Takes a potential's gradient from a velocity, and stops the flow through closed faces.
#include "poisson.glsl"

OUT VECTORS result;
IN VECTORS velocity;
IN SCALARS potential;

void main() {
    Cell c = here();
    Vec v = vectorAt(velocity, c);
    eachAxis(a) {
        v[a] -= scalarAt(potential, c) - scalarAt(potential, c - unit(a));
        v[a] = lowerWeight(c, a) > 0 ? v[a] : 0;
    }
    imageStore(result, c, texel(v));
}
