// A semi-Lagrangian step: each face samples linearly where a map takes it. With JACOBIAN it is a
// covector's pull-back, and without it plain advection. result = kept × base + that,
// less pressure × the gradient of a potential.
#pragma variant JACOBIAN 0 1
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS covector;
IN VECTORS map;
IN VECTORS base;
IN SCALARS potential;
uniform float kept, pressure;

float component(int a, Cell c, Vec offset) {
    Vec place = offset + 0.5 * Vec(unit(a)), f = fract(place);
    Cell low = c + Cell(floor(place));
    float sum = 0, weights = 0;
    for (int corner = 0; corner < 1 << DIM; corner++) {
        Cell up = Cell(ivec3(corner) >> ivec3(0, 1, 2) & 1), at = low + up;
        float weight = 1;
        eachAxis(b) weight *= up[b] == 1 ? f[b] : 1 - f[b];
        // A face with no fluid on either side is left out, so that walls and solids do not drag.
        weight = fluid(at) || fluid(at - unit(a)) ? weight : 0;
        sum += weight * vectorAt(covector, at)[a];
        weights += weight;
    }
    return sum / max(weights, 1e-6);
}

void main() {
    Vec pulled = kept * vectorAt(base, here());
    eachAxis(a) {
        Cell c = innerFace(here(), a);
        Vec upper = vectorAt(map, c), lower = vectorAt(map, c - unit(a));
        Vec offset = withinBox(c, (upper + lower - Vec(unit(a))) / 2 + Vec(here() - c));
        pulled[a] += component(a, c, offset) - pressure * (scalarAt(potential, c) - scalarAt(potential, c - unit(a)));
#if JACOBIAN
        eachAxis(b) pulled[a] += component(b, c, offset) * (upper[b] - lower[b]);
#endif
        pulled[a] = open(c, a) ? pulled[a] : 0;
    }
    imageStore(result, here(), texel(pulled));
}
