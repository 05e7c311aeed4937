// The adjoint of plan_force's buoyancy.
#include "stack_curl.glsl"

STACKED byForce;
uniform Vec lift;

vec4 atCell(Cell c, int index) {
    vec4 sum = vec4(0);
    eachAxis(a) sum += lift[a] * (onFace(byForce, c, a) + imageLoad(byForce, inside(c + unit(a)) ? faceAt(c + unit(a), a) : NOWHERE));
    return -0.5 * sum;
}
