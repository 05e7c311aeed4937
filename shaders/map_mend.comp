// Takes the long map's covector where all the map nearby is trusted, and the short steps' elsewhere.
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS mapped;
IN VECTORS stepped;
IN SCALARS trust;

void main() {
    Cell c = here();
    float doubt = 0;
    for (int k = 2 - DIM; k <= DIM - 2; k++) for (int j = -2; j < 2; j++) for (int i = -2; i < 2; i++) {
        doubt += 1 - scalarAt(trust, confined(c + Cell(ivec3(i, j, k))));
    }
    imageStore(result, c, texel(mix(vectorAt(mapped, c), vectorAt(stepped, c), min(doubt / (DIM == 2 ? 3.0 : 6.0), 1.0))));
}
