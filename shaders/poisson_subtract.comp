// Takes a potential's gradient from a velocity, and stops the flow through closed faces.
#include "grid.glsl"

OUT VECTORS result;
IN VECTORS velocity;
IN VECTORS weights;
IN SCALARS potential;

void main() {
    Cell c = here();
    Vec v = vectorAt(velocity, c);
    eachAxis(a) v[a] -= scalarAt(potential, c) - scalarAt(potential, c - unit(a));
    imageStore(result, c, texel(mix(Vec(0), v, greaterThan(vectorAt(weights, c), Vec(0)))));
}
