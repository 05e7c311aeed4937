// A covector with its sources added: covector + source / 2 + share × frozen.
#include "grid.glsl"

OUT VECTORS result;
IN VECTORS covector;
IN VECTORS source;
IN VECTORS frozen;
uniform float share;

void main() {
    Cell c = here();
    imageStore(result, c, texel(vectorAt(covector, c) + vectorAt(source, c) / 2 + share * vectorAt(frozen, c)));
}
