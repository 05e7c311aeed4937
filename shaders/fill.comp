// Clears a field. GL 4.3 has no call for it.
#include "light.glsl"
#include "channels.glsl"

OUT VALUES result;

void atCell() { imageStore(result, here(), vec4(0)); }
