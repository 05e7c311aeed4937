// A covector with its forces added: covector + force / 2 + share × frozenIn.
#include "light.glsl"

OUT VECTORS result;
IN VECTORS covector;
IN VECTORS force;
IN VECTORS frozenIn;
uniform float share;

void atCell() {
    Cell c = here();
    imageStore(result, c, texel(vectorAt(covector, c) + vectorAt(force, c) / 2 + share * vectorAt(frozenIn, c)));
}
