// Smoke stays as far as a map keeps its cell in the box.
#include "light.glsl"
#include "share.glsl"

IN VECTORS map;

void atCell() { split(partInside(here(), vectorAt(map, here()))); }
