// Advances a flow map by one step of RK4. A map holds how far each cell's centre has moved.
#pragma variant HALFWAY 0 1
#include "velocity.glsl"

OUT VECTORS result;
OUT VECTORS halfway;
IN VECTORS map;
uniform float dt;

void main() {
    Cell c = clamped(here());
    Vec middle, end = marched(c, vectorAt(map, c), dt, middle);
    imageStore(result, here(), texel(end));
#if HALFWAY
    imageStore(halfway, here(), texel(middle));
#endif
}
