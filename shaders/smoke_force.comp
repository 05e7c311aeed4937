// The force of smoke_force.glsl on each face.
#include "smoke_force.glsl"

OUT VECTORS result;

void main() {
    Cell c = here();
    Vec force;
    eachAxis(a) force[a] = pushAt(c, a) * (response(amountAt(c)) + response(amountAt(c - unit(a)))) / 2.0;
    imageStore(result, c, texel(force));
}
