// Smoke stays as far as a map keeps its cell in the box.
#include "light.glsl"
#include "share.glsl"

IN VECTORS map;

#if SIDES
void atCell() { split(partInside(here(), vectorAt(map, here()))); }
#else
void atCell() { split(1.0); }
#endif
