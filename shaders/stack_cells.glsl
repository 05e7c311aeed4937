// For a kernel that finds a value at each cell of a stack, in atCell. It stores them, or with SUMMED each thread's sum of them.
#include "stack.glsl"

layout(std430) writeonly buffer Result { vec4 result[]; };
uniform int threads; // for each layer. Each takes many cells, as starting one costs a processor more than most cells do

#define ownPart int(gl_GlobalInvocationID.y)
#define ownGroup int(gl_GlobalInvocationID.z)
#define ownLayer (ownGroup * int(gl_NumWorkGroups.y) + ownPart)

vec4 atCell(Cell c, int index);

// Floats are exact enough, and divide far faster.
Cell cellAt(int index) {
    int row = int((index + 0.5) / cells.x), layer = DIM == 3 ? int((row + 0.5) / cells.y) : 0;
    return Cell(ivec3(index - row * cells.x, row - layer * cells.y, layer));
}

void main() {
    int index = int(gl_GlobalInvocationID.x);
    if (index >= threads) return;
    vec4 sum = vec4(0);
    do {
#ifdef SUMMED
        sum += atCell(cellAt(index), index);
#else
        result[ownLayer * countOf(cells) + index] = atCell(cellAt(index), index);
#endif
        index += threads;
    } while (index < countOf(cells));
#ifdef SUMMED
    result[ownLayer * threads + int(gl_GlobalInvocationID.x)] = sum;
#endif
}
