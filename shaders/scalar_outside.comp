// Smoke stays where its cell's centre is outside every body.
#include "light.glsl"
#include "share.glsl"

IN SCALARS depth;

void atCell() { split(float(scalarAt(depth, here()) <= 0.0)); }
