// Down a level: one red-black sweep from zero, then the residual summed over each block of cells.
// The sweep is not stored, as poisson_black redoes it for less. It leaves no residual in black cells.
#include "poisson.glsl"
#include "poisson_blocks.glsl"

OUT SCALARS coarse;
IN SCALARS residual;
IN SCALARS adopted; // a bit for each cell around a block: 8 an axis, 4 a side

float red(Cell c) { return relaxed(c, scalarAt(residual, c)); }

float black(Cell c) {
    float sum = scalarAt(residual, c);
    addNeighbours(sum, red, c);
    return relaxed(c, sum);
}

float share(Cell place) {
    Cell c = 2 * here() + place;
    float sum = 0;
    addNeighbours(sum, black, c);
    return blockOf(place) == here() ? sum : 0;
}

void main() {
    float sum = 0;
    eachOfAColour(i) sum += share(coloured(0, i));
#if SPLIT
    for (int bits = int(scalarAt(adopted, here())); bits != 0; bits &= bits - 1) {
        int bit = findLSB(bits), a = bit >> 3;
        sum += share(((bit & 4) != 0 ? 2 : -1) * unit(a) + (bit & 1) * unit((a + 1) % DIM) + (bit >> 1 & 1) * unit((a + 2) % DIM));
    }
#endif
    imageStore(coarse, here(), vec4(sum));
}
