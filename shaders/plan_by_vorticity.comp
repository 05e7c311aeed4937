// The derivative by the vorticity of plan_turning, and with FORCE of plan_force.
#pragma variant FORCE 0 1
#include "plan.glsl"

STACKED vorticity;
STACKED weights;
STACKED velocity;
STACKED byForce;
uniform float viscosity;

vec4 atCell(Cell c, int index) {
    vec4 w = imageLoad(vorticity, inRegion(c) ? ownLayer * countOf(cells) + index : NOWHERE);
    vec4 by = 4.0 * imageLoad(weights, ownGroup) * w * w * w;
#if FORCE
    int a = firstAxis, b = secondAxis;
    vec4 swept = between(besideEdge(velocity, c, a, b)) * besideEdge(byForce, c, b, a)
               - between(besideEdge(velocity, c, b, a)) * besideEdge(byForce, c, a, b);
    by += betweenAdjoint(swept + viscosity * curlOf(byForce, c));
#endif
    return by;
}
