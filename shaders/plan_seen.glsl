// How a keyframe sees the tracers' smoke: its density, its opacity, or along rays its silhouette.
// With MERGED the smoke has three colours, and only the brightest counts.
#pragma variant MERGED 0 1
#include "stack_cells.glsl"

STACKED smoke;
STACKED wanted;
uniform Cell smokeCells, frame; // the frame has one cell along a ray
uniform float depth;            // optical, of a unit of smoke in one cell, or 0 to see the density

vec4 smokeAt(int layer, int cell) { return imageLoad(smoke, layer * countOf(smokeCells) + cell); }

#if MERGED
vec4 amountAt(int cell) { return max(smokeAt(3 * ownGroup, cell), max(smokeAt(3 * ownGroup + 1, cell), smokeAt(3 * ownGroup + 2, cell))); }
#else
vec4 amountAt(int cell) { return smokeAt(ownLayer, cell); }
#endif
