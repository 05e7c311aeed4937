// Differences on a stack's staggered cells, as package lattice takes them on the host. A velocity's parts are its components.
// A vorticity or a potential has a part for each plane, with values at the cells' lower corners, and is zero on the walls.
#include "stack_cells.glsl"

const int PLANES = DIM == 2 ? 1 : 3;

// The two axes of this thread's plane.
#define firstAxis (DIM == 2 ? 0 : nextAxis(ownPart))
#define secondAxis nextAxis(firstAxis)

bool offWalls(Cell c, int a, int b) { return inside(c) && total(c * unit(a)) > 0 && total(c * unit(b)) > 0; }
int faceAt(Cell c, int a) { return layerAt(ownGroup, a, DIM) + indexOf(c); }
int edgeAt(Cell c, int a, int b) { return offWalls(c, a, b) ? layerAt(ownGroup, DIM == 2 ? 0 : 3 - a - b, PLANES) + indexOf(c) : NOWHERE; }
float turnSign(int a, int b) { return DIM == 2 ? float(b - a) : b == nextAxis(a) ? 1.0 : -1.0; }

#define onFace(field, c, a) imageLoad(field, faceAt(c, a))
#define onEdge(spin, c, a, b) (turnSign(a, b) * imageLoad(spin, edgeAt(c, a, b)))
// Component a of a field, at an edge between two of its faces along b.
#define besideEdge(field, c, a, b) (0.5 * (onFace(field, c, a) + onFace(field, c - unit(b), a)))

// For this thread's plane.
#define curlOf(field, c) (onFace(field, c, secondAxis) - onFace(field, c - unit(firstAxis), secondAxis) \
                        - onFace(field, c, firstAxis) + onFace(field, c - unit(secondAxis), firstAxis))

// For this thread's component: the sum of a function of each other axis.
#if DIM == 2
#define overOtherAxes(term, c) term(c, ownPart, nextAxis(ownPart))
#else
#define overOtherAxes(term, c) (term(c, ownPart, nextAxis(ownPart)) + term(c, ownPart, nextAxis(nextAxis(ownPart))))
#endif
// One axis's share of the curl's transpose.
#define curlBack(spin, c, a, b) (onEdge(spin, c + unit(b), a, b) - onEdge(spin, c, a, b))
