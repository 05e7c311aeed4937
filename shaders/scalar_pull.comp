// Samples smoke where a map takes each cell's centre: result = kept × base + gain × that.
#pragma variant CUBIC 1 0
#define WINDOWED
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES field;
IN VECTORS map;
IN VALUES base;
uniform float kept, gain;

const int TAPS = 2 + 2 * CUBIC;

void main() {
    Cell c = clamped(here());
    Vec offset = vectorAt(map, c), f = fract(offset), g = 1 - f;
    Cell first = c + Cell(floor(offset)) - CUBIC;
#if CUBIC
    // Catmull and Rom's spline, whose slope is continuous, as a gradient needs.
    Vec weights[4] = Vec[4](-0.5 * f * g * g, g + f * g * (1 - 1.5 * f), f + f * g * (1 - 1.5 * g), -0.5 * f * f * g);
#else
    Vec weights[2] = Vec[2](g, f);
#endif

    Value value = Value(0);
    for (int k = 0; k < (DIM == 3 ? TAPS : 1); k++) {
        for (int j = 0; j < TAPS; j++) {
            Value row = Value(0);
            for (int i = 0; i < TAPS; i++) row += weights[i].x * valueAt(field, confined(first + Cell(ivec3(i, j, k))));
            value += weights[j].y * (DIM == 3 ? weights[k][DIM - 1] : 1) * row;
        }
    }
#if SOLID
    Value near;
    besideSolid(near, valueAt, field, c, offset);
    value = nearSolid(cellOf(c, offset), 2 + CUBIC) ? near : value;
#endif
    imageStore(result, here(), widen(kept * valueAt(base, c) + gain * value));
}
