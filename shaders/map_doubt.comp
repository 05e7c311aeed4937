// Marks the fluid that started from each cell if it is now near a boundary. What happens to it there is too sharp for a long map.
#include "light.glsl"
#include "boundary.glsl"

OUT SCALARS result;
IN SCALARS doubt;
IN SCALARS nearness;
IN VECTORS map;

void atCell() { imageStore(result, here(), vec4(max(scalarAt(doubt, here()), scalarAt(nearness, cellOf(here(), vectorAt(map, here())))))); }
