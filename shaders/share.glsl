// Splits smoke into the share that stays in each cell, and the rest.
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES field;
IN VALUES base;
uniform vec3 gains; // of the base, of what stays and of the rest

void split(float stays) { imageStore(result, here(), widen(gains.x * valueAt(base, here()) + mix(gains.z, gains.y, stays) * valueAt(field, here()))); }
