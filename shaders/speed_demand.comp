// Finds how many times too long a step is for a velocity and its force, and how much each step of that force adds.
#pragma variant FORCED 0 1
#pragma variant BODIES 0 1
#include "strip.glsl"
#include "boundary.glsl"
#include "speed.glsl"

IN VECTORS velocity;
uniform vec2 limits; // of the difference between neighbouring faces, and of the speed

#if FORCED
IN VECTORS force;
#define forceAt(c) vectorAt(force, c)
#else
#define forceAt(c) Vec(0)
#endif

#if BODIES
IN VECTORS fractions;
#define inFluid(c, a) (vectorAt(fractions, c)[a] >= 0.5)
#else
#define inFluid(c, a) moves(c, a)
#endif

// The velocity after a step of the force, and the force.
vec2 faceAt(Cell c, int a) { return vec2(vectorAt(velocity, c)[a], 0.0) + forceAt(c)[a]; }

vec2 demandAt(Cell c, int a) {
    vec2 own = faceAt(c, a), most = abs(own) / limits.y;
    eachAxis(b) most = max(most, inFluid(c + unit(b), a) ? abs(faceAt(c + unit(b), a) - own) / limits.x : vec2(0));
    return inFluid(c, a) ? most : vec2(0);
}

void main() {
    vec2 most = vec2(0);
    eachInStrip(c) {
        most = max(most, max(demandAt(c, 0), demandAt(c, 1)));
#if DIM == 3
        most = max(most, demandAt(c, 2));
#endif
    }
    if (here().x >= cells.x) return;
    atomicMax(demand, floatBitsToUint(most.x));
    atomicMax(growth, floatBitsToUint(most.y));
}
