// Finishes the sums, and finds the step of CG in Chronopoulos and Gear's form, which has one reduction.
#include "poisson_state.glsl"

layout(local_size_x = 64) in;
layout(std430) readonly buffer Products { vec2 products[]; };
layout(std430) readonly buffer Scales { float scales[]; };
uniform int count;
uniform bool first;
shared vec3 sums[64];

void main() {
    int thread = int(gl_LocalInvocationID.x);
    vec3 sum = vec3(0);
    for (int i = thread; i < count; i += 64) sum.xy += products[i];
    for (int i = thread; first && i < count; i += 64) sum.z += scales[i];
    sums[thread] = sum;
    barrier();
    if (thread > 0) return;
    for (int i = 1; i < 64; i++) sum += sums[i];
    float carried = first || gamma <= 0 || alpha <= 0 ? 0 : sum.x / gamma;
    float curvature = sum.y - (carried > 0 ? carried * sum.x / alpha : 0);
    // Rounding alone is left when either is no longer positive.
    float stride = curvature > 0 && sum.x > 0 ? sum.x / curvature : 0;
    float squares = first ? max(sum.z, stride * sum.x) : scale;
    alpha = stride;
    beta = carried;
    gamma = sum.x;
    scale = squares;
    change = squares > 0 ? stride * sum.x / squares : 0;
}
