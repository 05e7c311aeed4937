// The gain that draws a scalar toward a value: driven × pull − grip × the scalar. The adjoint is not driven.
#include "light.glsl"

OUT SCALARS result;
IN SCALARS field;
IN PAIRS hold; // the grip and the pull
uniform float driven;

void atCell() {
    vec2 held = imageLoad(hold, here()).xy;
    imageStore(result, here(), vec4(driven * held.y - held.x * scalarAt(field, here())));
}
