// The second third of a pull-back: the spline's value where a map takes each cell's centre.
// With an ORDER the map is that of one step through a velocity, and is found to that order and stored here.
#pragma variant ORDER 0 2 3
#include "velocity.glsl"
#include "spline.glsl"

OUT VECTORS result;
#if ORDER
OUT VECTORS map;
uniform float dt;
#else
IN VECTORS map;
#endif

void main() {
    Cell c = clamped(here());
#if ORDER
    Vec offset = ORDER == 2 ? traced(c, dt) : tracedToThirdOrder(c, dt);
    imageStore(map, here(), texel(offset));
#else
    Vec offset = vectorAt(map, c);
#endif
    imageStore(result, here(), texel(splineAt(c, offset)));
}
