// Up a level: adds the coarse correction to the first sweep, and then relaxes black cells and red ones in turn.
// Working out the black cells around a block again costs less than a second dispatch.
#include "poisson_blocks.glsl"

OUT SCALARS result;
IN SCALARS coarse;

float corrected(Cell place) { return relaxed(place, 0) + scalarAt(coarse, blockOf(place)); }
float black(Cell place) { return relaxed(place, around(corrected, place)); }
float red(Cell place) { return relaxed(place, around(black, place)); }

void main() {
    vec2 values[1 << (DIM - 1)];
#define find(i) values[i] = vec2(red(coloured(0, i)), black(coloured(1, i)))
#define store(i) imageStore(result, cellAt(coloured(0, i)), values[i].xxxx); imageStore(result, cellAt(coloured(1, i)), values[i].yyyy)
    eachOfAColour(find);
    eachOfAColour(store);
}
