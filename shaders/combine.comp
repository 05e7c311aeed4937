// result = a × first + b × second, for fields of any kind.
#include "light.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES first;
IN VALUES second;
uniform float a, b;

void atCell() {
    imageStore(result, here(), a * imageLoad(first, here()) + b * imageLoad(second, here()));
}
