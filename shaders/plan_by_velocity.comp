// The whole derivative by the velocity: through the tracers, through the vorticity, and with FORCE through plan_force.
#pragma variant FORCE 0 1
#include "plan.glsl"

STACKED throughTracers;
STACKED byVorticity;
STACKED vorticity;
STACKED byForce;
uniform float intervals;

vec4 term(Cell c, int a, int b) {
    vec4 by = curlBack(byVorticity, c, a, b);
#if FORCE
    by += betweenAdjoint(0.5 * (between(onEdge(vorticity, c, a, b)) * besideEdge(byForce, c, b, a)
                              + between(onEdge(vorticity, c + unit(b), a, b)) * besideEdge(byForce, c + unit(b), b, a)));
#endif
    return by;
}

vec4 atCell(Cell c, int index) {
    vec4 by = onFace(throughTracers, c, ownPart) + overOtherAxes(term, c);
#if FORCE
    vec3 own = intervals * onFace(byForce, c, ownPart).xyz;
    by += vec4(0, own) - vec4(own, 0);
#endif
    return by;
}
