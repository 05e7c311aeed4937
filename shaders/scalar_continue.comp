// Carries smoke one layer of cells further into the bodies. A cell takes the mean of its neighbours that are known.
// With LEAST it takes the one nearest zero, so that a thin plate with smoke on one side has none to pass to the other.
#pragma variant LEAST 1 0
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES field;
IN SCALARS depth;
uniform float known; // the depth down to which the field is

void main() {
    Cell c = here();
    float own = scalarAt(depth, c), count = 0.0;
    Value least = Value(1e30), sum = Value(0);
    for (int i = own > known && own < known + 1.8 ? 0 : 27; i < (DIM == 2 ? 9 : 27); i++) {
        Cell next = confined(c + Cell(ivec3(i % 3, i / 3 % 3, i / 9) - 1));
        if (scalarAt(depth, next) > known || !fluid(next)) continue;
        Value nearer = step(abs(valueAt(field, next)), abs(least));
        least = (1.0 - nearer) * least + nearer * valueAt(field, next);
        sum += valueAt(field, next);
        count++;
    }
    imageStore(result, c, widen(count == 0.0 ? valueAt(field, c) : LEAST == 1 ? least : sum / count));
}
