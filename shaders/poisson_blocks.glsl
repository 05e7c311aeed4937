// The smoother gives each thread a block of cells, two a side, since they share their neighbours.
// A place is a cell counted from that block's corner.
#pragma variant SPLIT 0 1
#include "poisson.glsl"

IN SCALARS residual;

Cell cellAt(Cell place) { return 2 * here() + place; }

// The places of the block's red cells (0) and black ones (1).
Cell coloured(int colour, int i) { return Cell(ivec3(i + (i >> 1) + colour, i, i >> 1) & 1); }

// These are written out, as Mesa will not unroll loops this long, and then shares no loads between their turns.
#define along(a, value, place) \
    (lowerWeight(cellAt(place), a) * value(place - unit(a)) + upperWeight(cellAt(place), a) * value(place + unit(a)))
#if DIM == 2
#define around(value, place) (along(0, value, place) + along(1, value, place))
#define eachOfAColour(work) work(0); work(1)
#else
#define around(value, place) (along(0, value, place) + along(1, value, place) + along(2, value, place))
#define eachOfAColour(work) work(0); work(1); work(2); work(3)
#endif

// The value that leaves no residual at a place, given the weighted sum around it.
float relaxed(Cell place, float sum) { return (sum + scalarAt(residual, cellAt(place))) * inverseDiagonalAt(cellAt(place)); }

// The coarse cell that a place belongs to. Where a wall splits a block, the lesser part joins a block beside it.
#if SPLIT
IN VECTORS moves;
Cell blockOf(Cell place) { return here() + (place >> 1) + Cell(vectorAt(moves, cellAt(place))); }
#else
Cell blockOf(Cell place) { return here() + (place >> 1); }
#endif
