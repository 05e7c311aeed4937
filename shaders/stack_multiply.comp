// Multiplies each group of a stack by a stack of one group.
#include "stack_cells.glsl"

STACKED field;
STACKED factors;

vec4 atCell(Cell c, int index) {
    return imageLoad(field, ownLayer * countOf(cells) + index) * imageLoad(factors, ownPart * countOf(cells) + index);
}
