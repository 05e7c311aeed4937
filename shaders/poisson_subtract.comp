// Takes a potential's gradient from a velocity, and gives closed faces the velocity of their wall.
#pragma variant DRIVEN 0 1
#include "light.glsl"
#include "boundary.glsl"
#include "poisson.glsl"

INOUT VECTORS velocity;
IN SCALARS potential;
IN VECTORS given;

void atCell() {
    Cell c = here();
    Vec v = Vec(imageLoad(velocity, c)), wall = Vec(0);
#if DRIVEN
    wall = vectorAt(given, c);
#endif
    eachAxis(a) {
        v[a] -= (scalarAt(potential, c) - scalarAt(potential, c - unit(a))) / faceExtent(c, a);
        v[a] = lowerWeight(c, a) > 0 ? v[a] : wall[a];
    }
    imageStore(velocity, c, texel(v));
}
