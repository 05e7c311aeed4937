// Finds the step of CG in Chronopoulos and Gear's form, which has one reduction, and decides whether it is the last.
// A work group of ROW threads does so together.
#include "gate.glsl"
#include "poisson_state.glsl"

layout(std430) readonly buffer Scales { float scales[]; };
layout(std430) buffer Tally { uint solves, iterations; };
GATE(Going, going); // open while a solve needs more iterations
uniform int strips, limit;
uniform float tolerance;
uniform bool refines; // the solve goes on from another, whose limit it shares

shared vec3 sums[ROW];
shared vec3 chosen; // alpha, beta, and 1 if more steps follow

void synchronise() {
    groupMemoryBarrier();
    barrier();
}

void decide(vec3 sum, bool first) {
    bool fresh = first && !refines;
    int before = fresh ? 0 : taken;
    float carried = first || gamma <= 0 || alpha <= 0 ? 0 : sum.x / gamma;
    float curvature = sum.y - (carried > 0 ? carried * sum.x / alpha : 0);
    // Rounding alone is left when either is no longer positive.
    float stride = curvature > 0 && sum.x > 0 && before < limit ? sum.x / curvature : 0;
    float squares = first ? max(sum.z, stride * sum.x) : scale;
    // Written so that a flow that has blown up, and is no longer a number, stops too.
    bool more = before + 1 < limit && squares > 0 && stride * sum.x / squares > tolerance * tolerance;
    alpha = stride;
    beta = carried;
    gamma = sum.x;
    scale = squares;
    taken = before + 1;
    solves += uint(fresh);
    iterations += uint(before < limit);
    chosen = vec3(stride, carried, more);
    setGate(going, more);
}

// Each thread brings its share of the products.
void chooseStep(vec2 products, bool first) {
    int thread = int(gl_LocalInvocationID.x);
    vec3 sum = vec3(products, 0);
    for (int i = thread; first && i < strips; i += ROW) sum.z += scales[i];
    sums[thread] = sum;
    synchronise();
    // The bounds leave idle threads at once, which spares a processor that runs them eight at a time.
    for (int i = thread < 16 ? thread + 16 : ROW; i < ROW; i += 16) sum += sums[i];
    if (thread < 16) sums[thread] = sum;
    synchronise();
    for (int i = thread == 0 ? 1 : 16; i < 16; i++) sum += sums[i];
    if (thread == 0) decide(sum, first);
    synchronise();
}
