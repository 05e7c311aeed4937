// What the force of smoke_force.glsl adds to the adjoint smoke. Colours that tie for brightest share it.
#include "light.glsl"
#include "smoke_force.glsl"

OUT VALUES result;
IN VECTORS adjoint;

void atCell() {
    Cell c = here();
    float work = 0.0;
    eachAxis(a) work += pushAt(c, a) * vectorAt(adjoint, c)[a] + pushAt(c + unit(a), a) * vectorAt(adjoint, c + unit(a))[a];
#if CHANNELS == 1 && !FADES_IN
    imageStore(result, c, vec4(work / 2.0, 0, 0, 0));
#else
    float amount = amountAt(c);
    vec3 brightest = CHANNELS == 1 ? vec3(1, 0, 0) : vec3(equal(widen(valueAt(smoke, c)).xyz, vec3(amount)));
    imageStore(result, c, vec4(brightest / max(dot(brightest, vec3(1)), 1.0) * responseSlope(amount) * work / 2.0, 0));
#endif
}
