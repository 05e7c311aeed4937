// Sums the products of two fields along y, which leaves little to read back.
#include "strip.glsl"
#include "channels.glsl"

OUT SCALARS result;
IN VALUES first;
IN VALUES second;

void main() {
    float sum = 0;
    eachInStrip(c) sum += dot(valueAt(first, c), valueAt(second, c));
    imageStore(result, here(), vec4(sum));
}
