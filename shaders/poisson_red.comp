// Ends a level's sweep: relaxes the red cells. It reads only black ones, and writes only red.
#include "poisson.glsl"

INOUT SCALARS result;
IN SCALARS residual;

float black(Cell c) { return scalarAt(result, c); }

void main() {
    float values[OF_A_COLOUR];
    eachOfAColour(i) {
        Cell c = 2 * here() + coloured(0, i);
        float sum = scalarAt(residual, c);
        addNeighbours(sum, black, c);
        values[i] = relaxed(c, sum);
    }
    eachOfAColour(i) imageStore(result, 2 * here() + coloured(0, i), vec4(values[i]));
}
