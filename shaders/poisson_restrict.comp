// Down a level: one red-black sweep from zero, then the residual summed over each block of cells.
// The sweep is not stored, as poisson_prolong redoes it for less. It leaves no residual in black cells.
#include "poisson_blocks.glsl"

OUT SCALARS coarse;
IN SCALARS adopted; // a bit for each cell around a block: 8 an axis, 4 a side

float red(Cell place) { return relaxed(place, 0); }
float black(Cell place) { return relaxed(place, around(red, place)); }
float share(Cell place) { return float(blockOf(place) == here()) * around(black, place); }

void main() {
    float sum = 0;
#define add(i) sum += share(coloured(0, i))
    eachOfAColour(add);
#if SPLIT
    for (int bits = int(scalarAt(adopted, here())); bits != 0; bits &= bits - 1) {
        int bit = findLSB(bits), a = bit >> 3;
        sum += share(((bit & 4) != 0 ? 2 : -1) * unit(a) + (bit & 1) * unit((a + 1) % DIM) + (bit >> 1 & 1) * unit((a + 2) % DIM));
    }
#endif
    imageStore(coarse, here(), vec4(sum));
}
