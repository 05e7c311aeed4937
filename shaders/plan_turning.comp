// Sums the penalty on a velocity that turns too fast: a weight for each knot, times the fourth power of the vorticity.
#define SUMMED
#include "plan.glsl"

STACKED vorticity;
STACKED weights;

vec4 atCell(Cell c, int index) {
    vec4 w = imageLoad(vorticity, inRegion(c) ? ownLayer * countOf(cells) + index : NOWHERE);
    return imageLoad(weights, ownGroup) * w * w * w * w;
}
