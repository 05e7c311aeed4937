// Sums the products of two vector fields along y, which leaves little to read back.
#include "strip.glsl"

OUT SCALARS result;
IN VECTORS first;
IN VECTORS second;

void main() {
    float sum = 0;
    eachInStrip(c) sum += dot(vectorAt(first, c), vectorAt(second, c));
    imageStore(result, here(), vec4(sum));
}
