// Multiplies each channel of a field by a banded matrix along one axis. With FACES it leaves nothing on those that the fluid cannot move.
#pragma variant FACES 0 1
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES field;
layout(rg32f) IN image2D matrix; // [row, 0] is the band's first column, and the rest its weights: for the component along the axis, and for the others
uniform int axis, width;

void main() {
    Cell along = unit(axis);
    int row = total(here() * along), tap = 0;
    Cell first = here() + (int(imageLoad(matrix, ivec2(row, 0)).x) - row) * along;
    vec4 sum = vec4(0);
    do {
        vec2 weights = imageLoad(matrix, ivec2(row, tap + 1)).xy;
        sum += mix(weights.yyyy, weights.xxxx, equal(ivec4(0, 1, 2, 3), ivec4(axis))) * imageLoad(field, first + tap * along);
    } while (++tap < width);
#if FACES
    eachAxis(a) sum[a] = moves(here(), a) ? sum[a] : 0;
#endif
    imageStore(result, here(), sum);
}
