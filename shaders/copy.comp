// A plain copy. It is the least that a kernel can do, and so the benchmark's yardstick.
#include "light.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES original;

void atCell() { imageStore(result, here(), imageLoad(original, here())); }
