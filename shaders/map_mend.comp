// Takes the long map's covector where all the map nearby is trusted, and the short steps' elsewhere.
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS mapped;
IN VECTORS stepped;
IN SCALARS trust;

// The window is centred on each face, so that mirror images are mended alike. It is four cells wide in x and y, and three in z.
float weightAt(int offset, int axis, bool onFace) {
    if (axis == 2) return onFace ? (offset < 1 ? 1.5 : 0.0) : 1.0;
    return onFace ? (offset < 2 ? 1.0 : 0.0) : (abs(offset) == 2 ? 0.5 : 1.0);
}

void main() {
    Cell c = here();
    vec3 doubt = vec3(0);
    for (int k = 2 - DIM; k <= DIM - 2; k++) for (int j = -2; j <= 2; j++) for (int i = -2; i <= 2; i++) {
        vec3 weights = vec3(weightAt(i, 0, true), vec2(weightAt(i, 0, false)))
                     * vec3(weightAt(j, 1, false), weightAt(j, 1, true), weightAt(j, 1, false))
                     * vec3(vec2(weightAt(k, 2, false)), weightAt(k, 2, true));
        doubt += weights * (1 - scalarAt(trust, confined(c + Cell(ivec3(i, j, k)))));
    }
    imageStore(result, c, texel(mix(vectorAt(mapped, c), vectorAt(stepped, c), min(Vec(doubt) / (DIM == 2 ? 3.0 : 6.0), 1.0))));
}
