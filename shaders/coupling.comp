// What the smoke adds to the adjoint's source: −adjoint smoke × grad smoke, over all colours.
#include "solids.glsl"
#include "channels.glsl"

OUT VECTORS result;
IN VALUES smoke;
IN VALUES adjoint;

void main() {
    Cell c = here();
    Vec source;
    eachAxis(a) {
        Cell below = c - unit(a);
        float product = dot(valueAt(adjoint, c) + valueAt(adjoint, below), valueAt(smoke, c) - valueAt(smoke, below));
        source[a] = open(c, a) ? -product / 2 : 0;
    }
    imageStore(result, c, texel(source));
}
