// Each tracer's weighted squared distance from where a rigid motion would have it, summed over the steps, and the pulls of that.
#include "tracer.glsl"

layout(std430) writeonly buffer Result { vec4 result[]; };
layout(std430) writeonly buffer Pulls { vec4 newPulls[]; };
STACKED motion; // at each step, the shift and a weight

void main() {
    int tracer = int(gl_GlobalInvocationID.x);
    if (tracer >= tracers) return;
    float loss = 0.0, mass = imageLoad(masses, tracer).w;
    Vec start = Vec(imageLoad(path, tracer));
    for (int step = 1; step <= steps; step++) {
        vec4 wanted = imageLoad(motion, step);
        Vec miss = Vec(imageLoad(path, entryOf(tracer, step))) - start - Vec(wanted);
        loss += wanted.w * mass * dot(miss, miss);
        newPulls[entryOf(tracer, step)] = texel(2.0 * wanted.w * mass * miss);
    }
    result[tracer] = vec4(loss, 0, 0, 0);
}
