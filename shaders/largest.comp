// The largest component of a vector field in each strip along y. What is not a number counts as huge.
#include "strip.glsl"

OUT SCALARS result;
IN VECTORS first;

void main() {
    float largest = 0;
    eachInStrip(c) {
        Vec v = abs(vectorAt(first, c));
        eachAxis(a) largest = max(largest, floatBitsToUint(v[a]) < floatBitsToUint(1e30) ? v[a] : 1e30);
    }
    imageStore(result, here(), vec4(largest));
}
