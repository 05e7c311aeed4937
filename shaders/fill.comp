// Clears a field. GL 4.3 has no call for it.
#include "grid.glsl"
#include "channels.glsl"

OUT VALUES result;

void main() { imageStore(result, here(), vec4(0)); }
