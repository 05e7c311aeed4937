// What band_carry needs: a covector's curl on the fluid's edges, and then its integral along each cell's path.
#include "band.glsl"
#include "velocity.glsl" // which is the covector here

OUT VECTORS result;
IN VECTORS map;
IN VECTORS before; // the band, when the covector was found

float curl(Cell c, int a, int b) {
    bool whole = texelAt(before, c)[edgeOf(a, b)] == FLUID_EDGE && amidFluid(c, a, b);
    Vec own = vectorAt(velocity, c);
    return whole ? (own[b] - vectorAt(velocity, c - unit(a))[b]) - (own[a] - vectorAt(velocity, c - unit(b))[a]) : 0.0;
}

// By Simpson's rule. A processor skips the loop outside the band.
float alongPath(Cell c) {
    Vec path = vectorAt(map, c);
    float sum = dot(centreVelocity(c), path);
    for (int i = bandWeight(c) > 0.0 ? 1 : 3; i < 3; i++) sum += (i == 1 ? 4.0 : 1.0) * dot(velocityAt(c, 0.5 * float(i) * path), path);
    return sum / 6.0;
}

void main() {
    Cell c = clamped(here());
#if DIM == 2
    imageStore(result, here(), vec4(curl(c, 0, 1), alongPath(c), 0, 0));
#else
    imageStore(result, here(), vec4(curl(c, 1, 2), curl(c, 2, 0), curl(c, 0, 1), alongPath(c)));
#endif
}
