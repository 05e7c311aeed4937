// The adjoint's source: gain × (grad velocity)ᵀ adjoint.
#include "light.glsl"
#include "velocity.glsl"

OUT VECTORS result;
IN VECTORS adjoint;
uniform float gain;

Vec centreAdjoint(Cell c) {
    Vec v = vectorAt(adjoint, c);
    eachAxis(a) v[a] += vectorAt(adjoint, c + unit(a))[a];
    return v / 2;
}

void atCell() {
    Vec source;
    eachAxis(a) {
        Cell c = innerFace(here(), a), below = c - unit(a);
        float product = dot(centreAdjoint(c) + centreAdjoint(below), centreVelocity(c) - centreVelocity(below));
        source[a] = open(c, a) ? gain / 2 * product : 0;
    }
    imageStore(result, here(), texel(source));
}
