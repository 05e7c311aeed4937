// The cells near bodies in which a covector is carried by the flux of its vorticity: see body.Band.
// A field on edges keeps those at each cell's lower corner, by the axis that they lie along. In 2D there is one.
#include "boundary.glsl"

const float FLUID_EDGE = 0.0, SLIP_EDGE = 1.0, PILLAR_EDGE = 2.0;
const float BAND_WIDTH = 4.0; // the weight on a slip surface

IN VECTORS band; // the kinds of the edges, and then the cell's weight

// The edge between two axes.
int edgeOf(int a, int b) { return DIM == 2 ? 0 : 3 - a - b; }
float sense(int a, int b) { return (a + 1) % 3 == b ? 1.0 : -1.0; } // of a turn from the first to the second, about that edge
bool amidFluid(Cell c, int a, int b) { return open(c, a) && open(c, b) && open(c - unit(b), a) && open(c - unit(a), b); }
float kindOfEdge(Cell c, int a, int b) { return texelAt(band, c)[edgeOf(a, b)]; }
float bandWeight(Cell c) { return texelAt(band, c)[2 * DIM - 3]; }
