// The last third of a pull-back: each face takes the sampled value along one column of the map's
// Jacobian. Both come from the four cells in line with the face. result = kept × base + gain × that.
// With PRESSURE, twice the gradient of a potential is taken off too.
#pragma variant PRESSURE 0 1
#include "light.glsl"
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS samples;
IN VECTORS map;
IN VECTORS base;
IN SCALARS potential;
uniform float kept, gain;

void atCell() {
    Vec pulled = kept * vectorAt(base, here());
    eachAxis(a) {
        Cell c = innerFace(here(), a), e = unit(a);
#if PRESSURE
        pulled[a] -= 2 * (scalarAt(potential, c) - scalarAt(potential, c - e));
#endif
        Vec value = vectorAt(samples, c) + vectorAt(samples, c - e);
        value += 2 * (here() - c)[a] * (vectorAt(samples, c) - vectorAt(samples, c - e));
        Vec column = vectorAt(map, c) - vectorAt(map, c - e);
        float wide = open(c - e, a) && open(c + e, a) ? 1 : 0;
        value += wide / 8 * (value - vectorAt(samples, c + e) - vectorAt(samples, c - 2 * e));
        column += wide / 24 * (3 * column - vectorAt(map, c + e) + vectorAt(map, c - 2 * e));
        pulled[a] = open(c, a) ? pulled[a] + gain / 2 * dot(value, column + Vec(e)) : 0;
    }
    imageStore(result, here(), texel(pulled));
}
