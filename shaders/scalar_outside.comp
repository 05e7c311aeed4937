// Smoke stays where its cell's centre is outside every body.
#include "share.glsl"

IN SCALARS depth;

void main() { split(float(scalarAt(depth, here()) <= 0.0)); }
