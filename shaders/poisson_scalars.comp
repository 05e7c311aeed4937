// Finishes the sums of poisson_products, and chooses the step.
#define ROW 64
#include "poisson_step.glsl"

layout(local_size_x = ROW) in;
layout(std430) readonly buffer Products { vec2 products[]; };
uniform int partials;
uniform bool first;

void main() {
    vec2 sum = vec2(0);
    for (int i = int(gl_LocalInvocationID.x); i < partials; i += ROW) sum += products[i];
    chooseStep(sum, first);
}
