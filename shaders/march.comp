// Advances a flow map by one step of RK4. A map holds how far each cell's centre has moved.
// With HALFWAY it also stores the map half a step on, and the samples of a spline there.
#pragma variant HALFWAY 0 1
#include "velocity.glsl"
#include "spline.glsl"

OUT VECTORS result;
OUT VECTORS halfway;
OUT VECTORS samples;
IN VECTORS map;
uniform float dt;

void main() {
    Cell c = clamped(here());
    Vec middle, end = marched(c, vectorAt(map, c), dt, middle);
    imageStore(result, here(), texel(end));
#if HALFWAY
    imageStore(halfway, here(), texel(middle));
    imageStore(samples, here(), texel(splineAt(c, middle)));
#endif
}
