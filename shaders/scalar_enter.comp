// Adds to a scalar that has been carried what came in with the fluid through the sides.
#include "light.glsl"
#include "boundary.glsl"

OUT SCALARS result;
IN SCALARS field;
IN VECTORS map;
uniform Vec lowValues, highValues;

#if SIDES
void atCell() {
    Cell c = here();
    Vec offset = vectorAt(map, c), below = partBelow(c, offset), above = partAbove(c, offset);
    // In a corner, the two sides share what came from beyond both.
    float share = (1.0 - partInside(c, offset)) / max(dot(below + above, Vec(1)), 1e-20);
    imageStore(result, c, vec4(scalarAt(field, c) + share * (dot(below, lowValues) + dot(above, highValues))));
}
#else
void atCell() { imageStore(result, here(), imageLoad(field, here())); }
#endif
