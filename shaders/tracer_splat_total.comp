// Collects tracer_splat's sums into the smoke on each cell.
#include "stack_cells.glsl"

COUNTS sums;
uniform int colours, slots;
uniform float quantum;

// No square starts on the last cell of a row or a column, so a load that runs over into another finds nothing.
vec4 atCell(Cell c, int index) {
    vec4 smoke = vec4(0);
    int slot = 4 * ownGroup;
    do {
        int at = layerAt(slot, ownPart, colours) + index, below = at - cells.x;
        int sum = imageLoad(sums, at).x + imageLoad(sums, at - 1).y + imageLoad(sums, below).z + imageLoad(sums, below - 1).w;
        smoke += float(sum) * lane(slot & 3);
    } while (++slot < min(4 * ownGroup + 4, slots));
    return quantum * smoke;
}
