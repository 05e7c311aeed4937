// Collects tracer_scatter's sums into the derivative by each knot.
#include "stack_cells.glsl"

COUNTS sums;
STACKED quantum;

vec2 endsOf(int interval, Cell c, int index) {
    int at = layerAt(interval, ownPart, DIM) + index, across = nextAxis(ownPart);
    return vec2(imageLoad(sums, at).xz + imageLoad(sums, total(c * unit(across)) > 0 ? at - strideOf(across) : NOWHERE).yw);
}

vec4 atCell(Cell c, int index) {
    vec2 first = endsOf(3 * ownGroup, c, index), second = endsOf(3 * ownGroup + 1, c, index), third = endsOf(3 * ownGroup + 2, c, index);
    return imageLoad(quantum, 0).x * vec4(first.x, first.y + second.x, second.y + third.x, third.y);
}
