// The force of smoke_force.glsl on each face.
#include "light.glsl"
#include "smoke_force.glsl"

OUT VECTORS result;

void atCell() {
    Cell c = here();
    Vec force;
    eachAxis(a) force[a] = pushAt(c, a) * (response(amountAt(c)) + response(amountAt(c - unit(a)))) / 2.0;
    imageStore(result, c, texel(force));
}
