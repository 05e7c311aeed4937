// What the smoke adds to the adjoint's source: −adjoint smoke × grad smoke, over all colours.
#include "boundary.glsl"
#include "channels.glsl"

OUT VECTORS result;
IN VALUES smoke;
IN VALUES adjoint;

void main() {
    Vec source;
    eachAxis(a) {
        Cell c = innerFace(here(), a), below = c - unit(a);
        // To fourth order: at a sharp edge, a plain difference misses a fifth of the slope that the cubic transport has.
        Value rise = valueAt(smoke, c) - valueAt(smoke, below);
        Value before = open(below, a) ? valueAt(smoke, below) - valueAt(smoke, below - unit(a)) : rise;
        Value after = open(c + unit(a), a) ? valueAt(smoke, c + unit(a)) - valueAt(smoke, c) : rise;
        float product = dot(valueAt(adjoint, c) + valueAt(adjoint, below), rise - (before + after - 2 * rise) / 6);
        source[a] = open(c, a) ? -product / 2 : 0;
    }
    imageStore(result, here(), texel(source));
}
