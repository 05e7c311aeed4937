// Raises the step's speed to the largest component of a velocity. What is not a number counts as huge.
#include "strip.glsl"
#include "speed.glsl"

IN VECTORS velocity;

void main() {
    uint largest = 0u;
    eachInStrip(c) {
        Vec v = abs(vectorAt(velocity, c));
        eachAxis(a) largest = max(largest, floatBitsToUint(v[a]));
    }
    if (here().x < cells.x) atomicMax(present, min(largest, floatBitsToUint(1e30)));
}
