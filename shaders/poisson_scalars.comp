// Finishes the sums of poisson_products, and chooses the step. It lets poisson_update take that, unless the solve was over.
#define ROW 64
#include "poisson_step.glsl"

layout(local_size_x = ROW) in;
layout(std430) readonly buffer Products { vec2 products[]; };
GATE(Stepping, stepping);
uniform bool first;

void main() {
    bool wanted = first || going.isOpen != 0u;
    vec2 sum = vec2(0);
    for (int i = int(gl_LocalInvocationID.x); wanted && i < strips; i += ROW) sum += products[i];
    chooseStep(sum, first, wanted);
    if (gl_LocalInvocationID.x == 0u) setGate(stepping, wanted);
}
