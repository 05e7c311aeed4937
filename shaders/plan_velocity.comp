// The curl of a potential. KNOTS adds a share of the flow that the plan changes. Without it the margins are dropped.
#pragma variant KNOTS 1 0
#include "plan.glsl"

STACKED potential;
STACKED base;
STACKED shares; // a texel for each group

vec4 term(Cell c, int a, int b) { return curlBack(potential, c, a, b); }

vec4 atCell(Cell c, int index) {
#if KNOTS
    return overOtherAxes(term, c) + imageLoad(shares, ownGroup) * onFace(base, c, ownPart);
#else
    return overOtherAxes(term, c) * faceInRegion(c, ownPart);
#endif
}
