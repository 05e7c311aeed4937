// Up a level: relaxes the black cells, against red ones that have the coarse correction added.
#include "poisson.glsl"
#include "poisson_blocks.glsl"

OUT SCALARS result;
IN SCALARS residual;
IN SCALARS coarse;

float red(Cell place) {
    Cell c = 2 * here() + place;
    return relaxed(c, scalarAt(residual, c)) + scalarAt(coarse, blockOf(place));
}

void main() {
    float values[OF_A_COLOUR];
    eachOfAColour(i) {
        Cell place = coloured(1, i), c = 2 * here() + place;
        float sum = scalarAt(residual, c);
        eachAxis(a) sum += lowerWeight(c, a) * red(place - unit(a)) + upperWeight(c, a) * red(place + unit(a));
        values[i] = relaxed(c, sum);
    }
    eachOfAColour(i) imageStore(result, 2 * here() + coloured(1, i), vec4(values[i]));
}
