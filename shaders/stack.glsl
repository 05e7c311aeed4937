// A stack holds fields on one box of cells at several times, four times to a texel: see package stack.
// It lies in a buffer as [group of times][part][cell], where a part is a component or a colour.
#ifndef ROW
#define ROW 32
#endif
#include "grid.glsl"

#define STACKED layout(rgba32f) IN imageBuffer
#define COUNTS layout(rgba32i) IN iimageBuffer
const int NOWHERE = -1; // a load from here gives zero

Cell stridesOf(Cell counts) { return Cell(ivec3(1, counts.x, counts.x * counts.y)); }
int countOf(Cell counts) { return stridesOf(counts)[DIM - 1] * counts[DIM - 1]; }
int strideOf(int axis) { return total(stridesOf(cells) * unit(axis)); }
int indexOf(Cell c) { return total(stridesOf(cells) * c); }
int layerAt(int group, int part, int parts) { return (group * parts + part) * countOf(cells); }

// The axes after one, in turn. An integer remainder would be far slower.
int nextAxis(int axis) { return axis + 1 == DIM ? 0 : axis + 1; }

vec4 lane(int slot) { return vec4(equal(ivec4(0, 1, 2, 3), ivec4(slot))); }
