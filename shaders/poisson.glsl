// One level's operator, −div(weight × grad), and the red and black cells that its smoother takes in turn.
#pragma variant OBSTRUCTED 0 1
#include "grid.glsl"

#if OBSTRUCTED
IN VECTORS weights;
IN SCALARS inverseDiagonal;

float lowerWeight(Cell c, int a) { return vectorAt(weights, c)[a]; }
float relaxed(Cell c, float sum) { return sum * scalarAt(inverseDiagonal, c); }
#else
// In an empty box a weight follows from its face's area, which is quicker to work out than to load.
uniform Vec extent; // of the box in this level's cells, the last of which may be cut short
uniform float stiffness;

float lowerWeight(Cell c, int a) {
    float weight = c[a] > 0 && c[a] < cells[a] ? stiffness : 0;
    eachAxis(b) if (b != a) weight *= c[b] < 0 ? 0 : clamp(extent[b] - c[b], 0, 1);
    return weight;
}

float relaxed(Cell c, float sum) {
    float diagonal = 0;
    eachAxis(a) diagonal += lowerWeight(c, a) + lowerWeight(c + unit(a), a);
    return sum * (1 / max(diagonal, 1e-9));
}
#endif

#define upperWeight(c, a) lowerWeight((c) + unit(a), a)

// Adds to sum the weighted values of a function at the neighbours of c.
#define addNeighbours(sum, value, c) \
    eachAxis(n) sum += lowerWeight(c, n) * value((c) - unit(n)) + upperWeight(c, n) * value((c) + unit(n))

// A sweep gives each thread a block of cells, two a side, since they share their neighbours.
#define OF_A_COLOUR (1 << (DIM - 1))
#define eachOfAColour(i) for (int i = 0; i < OF_A_COLOUR; i++)

// The place of a cell within its block. Red is 0 and black is 1.
Cell coloured(int colour, int i) { return Cell(ivec3(i + (i >> 1) + colour, i, i >> 1) & 1); }
