// Up a level: relaxes the black cells, against red ones that have the coarse correction added.
#include "poisson.glsl"
#include "poisson_blocks.glsl"

OUT SCALARS result;
IN SCALARS residual;
IN SCALARS coarse;

float red(Cell c) { return scalarAt(residual, c) * scalarAt(inverseDiagonal, c) + scalarAt(coarse, blockOf(c)); }

void main() {
    Cell c = coloured(1);
    float sum = scalarAt(residual, c);
    addNeighbours(sum, red, c);
    imageStore(result, c, vec4(sum * scalarAt(inverseDiagonal, c)));
}
