// The circulation round each edge.
#include "stack_curl.glsl"

STACKED field;

vec4 atCell(Cell c, int index) { return offWalls(c, firstAxis, secondAxis) ? curlOf(field, c) : vec4(0); }
