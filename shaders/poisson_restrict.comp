// Down a level: one red-black sweep from zero, then the residual summed over each block of cells.
// The sweep is not stored, as poisson_black redoes it for less. It leaves no residual in black cells.
#include "poisson.glsl"
#include "poisson_blocks.glsl"

OUT SCALARS coarse;
IN SCALARS residual;
IN SCALARS adopted; // a bit for each cell around a block: 8 an axis, 4 a side

float red(Cell c) { return scalarAt(residual, c) * scalarAt(inverseDiagonal, c); }

float black(Cell c) {
    float sum = scalarAt(residual, c);
    addNeighbours(sum, red, c);
    return sum * scalarAt(inverseDiagonal, c);
}

float share(Cell c) {
    float sum = 0;
    addNeighbours(sum, black, c);
    return blockOf(c) == here() ? sum : 0;
}

void main() {
    Cell corner = 2 * here();
    float sum = share(corner);
    eachAxis(a) eachAxis(b) if (a < b) sum += share(corner + unit(a) + unit(b));
#if SPLIT
    for (int bits = int(scalarAt(adopted, here())); bits != 0; bits &= bits - 1) {
        int bit = findLSB(bits), a = bit >> 3;
        sum += share(corner + ((bit & 4) != 0 ? 2 : -1) * unit(a) + (bit & 1) * unit((a + 1) % DIM) + (bit >> 1 & 1) * unit((a + 2) % DIM));
    }
#endif
    imageStore(coarse, here(), vec4(sum));
}
