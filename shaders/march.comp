// Advances a flow map by one step of RK4. A map holds how far each cell's centre has moved.
#pragma variant HALFWAY 0 1
#include "velocity.glsl"

OUT VECTORS result;
OUT VECTORS halfway;
IN VECTORS map;
uniform float dt;

void main() {
    Cell c = clamped(here());
    Vec start = vectorAt(map, c);
    Vec k1 = dt * velocityAt(c, start);
    Vec k2 = dt * velocityAt(c, moved(c, start, k1 / 2));
    Vec k3 = dt * velocityAt(c, moved(c, start, k2 / 2));
    Vec k4 = dt * velocityAt(c, moved(c, start, k3));
    imageStore(result, here(), texel(moved(c, start, (k1 + 2 * (k2 + k3) + k4) / 6)));
#if HALFWAY
    imageStore(halfway, here(), texel(moved(c, start, (5 * k1 + 4 * (k2 + k3) - k4) / 24)));
#endif
}
