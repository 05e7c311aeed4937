// Sums the products of two stacks.
#define SUMMED
#include "stack_cells.glsl"

STACKED first;
STACKED second;

vec4 atCell(Cell c, int index) {
    int at = ownLayer * countOf(cells) + index;
    return imageLoad(first, at) * imageLoad(second, at);
}
