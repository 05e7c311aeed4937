// Smoke stays as far as a map keeps its cell in the box.
#include "share.glsl"

IN VECTORS map;

void main() { split(partInside(here(), vectorAt(map, here()))); }
