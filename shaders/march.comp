// Advances a flow map by one step of RK4. A map holds how far each cell's centre has moved.
// With HALFWAY it also stores the map half a step on, and the samples of a spline there.
#pragma variant HALFWAY 0 1
#define WINDOWED
#include "velocity.glsl"
#include "spline.glsl"

INOUT VECTORS map;
OUT VECTORS halfway;
OUT VECTORS samples;
uniform float dt;

void main() {
    Cell at = here(), c = clamped(at);
    Vec middle, end = marched(c, Vec(imageLoad(map, at)), dt, middle);
    imageStore(map, at, texel(end));
#if HALFWAY
    imageStore(halfway, at, texel(middle));
    imageStore(samples, at, texel(splineAt(c, middle)));
#endif
}
