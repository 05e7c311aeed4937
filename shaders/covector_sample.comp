// The second third of a pull-back: the spline's value where a map takes each cell's centre.
// With TRACE the map is that of one step through a velocity, and is found and stored here:
// by the midpoint rule, or for 2 by RK4.
#pragma variant TRACE 0 1 2
#include "velocity.glsl"
#include "spline.glsl"

OUT VECTORS result;
#if TRACE
OUT VECTORS map;
uniform float dt;
#else
IN VECTORS map;
#endif

void main() {
    Cell c = clamped(here());
#if TRACE
    Vec halfway, offset = TRACE == 1 ? traced(c, dt) : marched(c, Vec(0), dt, halfway);
    imageStore(map, here(), texel(offset));
#else
    Vec offset = vectorAt(map, c);
#endif
    imageStore(result, here(), texel(splineAt(c, offset)));
}
