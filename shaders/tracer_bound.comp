// Chooses the value of one count in tracer_scatter, so that no sum can overflow. It is one work group.
layout(local_size_x = 64) in;

layout(rgba32f) readonly uniform imageBuffer largest;
layout(std430) writeonly buffer Result { vec4 result[]; };
uniform int tracers;
uniform float perBound; // that value, for each unit of the sum of the tracers' largest derivatives

shared float sums[64];

void main() {
    int thread = int(gl_LocalInvocationID.x);
    float sum = 0.0;
    for (int tracer = thread; tracer < tracers; tracer += 64) sum += imageLoad(largest, tracer).x;
    sums[thread] = sum;
    memoryBarrierShared();
    barrier();
    if (thread > 0) return;
    for (int other = 1; other < 64; other++) sum += sums[other];
    result[0] = vec4(perBound * sum + 1e-30);
}
