// Continues a velocity into bodies: a thread for each cell that has a ghost face, and a stencil for each of that cell's faces.
#define ROW 64
#include "grid.glsl"

OUT VECTORS extended;
IN VECTORS velocity;
layout(std430) readonly buffer Starts { int starts[]; }; // of each stencil's taps, the first of which is its own face
layout(std430) readonly buffer Taps { int taps[]; };     // four times a cell's index, plus an axis
layout(std430) readonly buffer Weights { float weights[]; };
layout(std430) readonly buffer Offsets { float offsets[]; };
uniform int count;
uniform Cell faces;
uniform float driven;

Cell cellOf(int tap) {
    int index = tap >> 2, row = index / faces.x;
    return Cell(ivec3(index - row * faces.x, row % faces.y, row / faces.y));
}

void main() {
    int first = DIM * min(int(gl_GlobalInvocationID.x), count - 1);
    Vec value;
    eachAxis(a) {
        float sum = driven * offsets[first + a];
        for (int i = starts[first + a], end = starts[first + a + 1]; i < end; i++) {
            sum += weights[i] * dot(vectorAt(velocity, cellOf(taps[i])), Vec(unit(taps[i] & 3)));
        }
        value[a] = sum;
    }
    imageStore(extended, cellOf(taps[starts[first]]), texel(value));
}
