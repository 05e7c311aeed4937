// Multiplies each component of a vector field by a banded matrix along one axis. With FACES it leaves nothing on those that the fluid cannot move.
#pragma variant FACES 0 1
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS field;
layout(rg32f) IN image2D matrix; // [row, 0] is the band's first column, and the rest its weights: for the component along the axis, and for the others
uniform int axis, width;

void main() {
    Cell along = unit(axis);
    int row = total(here() * along), tap = 0;
    Cell first = here() + (int(imageLoad(matrix, ivec2(row, 0)).x) - row) * along;
    Vec sum = Vec(0);
    do {
        vec2 weights = imageLoad(matrix, ivec2(row, tap + 1)).xy;
        sum += mix(Vec(weights.y), Vec(weights.x), equal(along, Cell(1))) * Vec(imageLoad(field, first + tap * along));
    } while (++tap < width);
#if FACES
    eachAxis(a) sum[a] = moves(here(), a) ? sum[a] : 0;
#endif
    imageStore(result, here(), texel(sum));
}
