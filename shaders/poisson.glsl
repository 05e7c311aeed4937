// One level's operator, −div(weight × grad), and the red and black cells that its smoother takes in turn.
#include "grid.glsl"

IN VECTORS weights;
IN SCALARS inverseDiagonal;

#define lowerWeight(c, a) vectorAt(weights, c)[a]
#define upperWeight(c, a) vectorAt(weights, (c) + unit(a))[a]

// Adds to sum the weighted values of a function at the neighbours of c.
#define addNeighbours(sum, value, c) \
    eachAxis(n) sum += lowerWeight(c, n) * value((c) - unit(n)) + upperWeight(c, n) * value((c) + unit(n))

// This thread's cell, in a dispatch over half the cells along x. Red is 0 and black is 1.
Cell coloured(int colour) {
    Cell c = here();
    c.x = 2 * c.x + ((total(c) - c.x + colour) & 1);
    return c;
}
