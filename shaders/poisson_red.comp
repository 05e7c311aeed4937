// Ends a level's sweep: relaxes the red cells. It reads only black ones, and writes only red.
#include "poisson.glsl"

INOUT SCALARS result;
IN SCALARS residual;

float black(Cell c) { return scalarAt(result, c); }

void main() {
    Cell c = coloured(0);
    float sum = scalarAt(residual, c);
    addNeighbours(sum, black, c);
    imageStore(result, c, vec4(sum * scalarAt(inverseDiagonal, c)));
}
