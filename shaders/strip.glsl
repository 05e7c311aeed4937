// The first half of a sum over all cells: each thread takes a strip along y, and stores a partial sum.
#define ROW 32
#include "grid.glsl"

uniform int strip;

#define eachInStrip(c) \
    for (Cell c = here() + here().y * (strip - 1) * unit(1); c.y < min((here().y + 1) * strip, cells.y); c.y++)

int stripIndex() {
    ivec3 id = ivec3(gl_GlobalInvocationID);
    return id.x + cells.x * (id.y + int(gl_NumWorkGroups.y) * id.z);
}
