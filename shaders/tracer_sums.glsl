// For a kernel that adds the tracers' shares into layers of sums. Those are in fixed point, so their order does not matter.
// With ATOMIC, many threads share a layer. llvmpipe takes ten times as long over that as over a plain addition, so there each has its own.
#pragma variant ATOMIC 1 0
#if ATOMIC
#define ROW 64
#else
#define ROW 8
#endif
#include "stack.glsl"

uniform int layers, sharers; // the threads are so many for each layer
uniform ivec2 batch;         // of tracers, from the first to before the second

#if ATOMIC
layout(std430) buffer Sums { int newSums[]; };

void add(int at, vec4 counts) {
    ivec4 whole = ivec4(roundEven(counts));
    for (int k = 0; k < 4; k++) atomicAdd(newSums[4 * at + k], whole[k]);
}
#else
layout(std430) volatile buffer Sums { ivec4 newSums[]; };
layout(rgba32i) volatile uniform iimageBuffer sums;

void add(int at, vec4 counts) { newSums[at] = imageLoad(sums, at) + ivec4(roundEven(counts)); }
#endif

// Adds the tracers from `first` on, taking every `sharers`th.
void addLayer(int layer, int first);

void main() {
    int thread = int(gl_GlobalInvocationID.x), sharer = thread / layers;
    if (sharer < sharers) addLayer(thread - sharer * layers, batch.x + sharer);
}

vec4 corners(vec2 f) { return vec4(1.0 - f.x, f.x, 1.0 - f.x, f.x) * vec4(1.0 - f.y, 1.0 - f.y, f.y, f.y); }
