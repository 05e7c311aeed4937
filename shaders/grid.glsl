// Types and helpers that let one kernel serve 2D and 3D. Lengths are in cells and times in steps.
// A field on faces keeps, in each cell, the values on that cell's lower faces: see boundary.glsl for the upper sides.
// A load from beyond a field gives zero.
#pragma variant DIM 2 3

#if DIM == 3 || !defined(STACK)
#undef STACK
#define STACK 1 // see light.glsl
#endif

#if DIM == 2
#define Vec vec2
#define Cell ivec2
#define IMAGE image2D
#define VECTORS layout(rg32f) image2D
#if STACK == 1
#define TILE local_size_x = 32, local_size_y = 16
#else
#define TILE local_size_x = 32, local_size_y = 4
#endif
#define perAxis(component) vec2(component(0), component(1))
vec4 texel(vec2 v) { return vec4(v, 0, 0); }
int total(ivec2 c) { return c.x + c.y; }
#else
#define Vec vec3
#define Cell ivec3
#define IMAGE image3D
#define VECTORS layout(rgba32f) image3D
#define TILE local_size_x = 16, local_size_y = 8, local_size_z = 4
#define perAxis(component) vec3(component(0), component(1), component(2))
vec4 texel(vec3 v) { return vec4(v, 0); }
int total(ivec3 c) { return c.x + c.y + c.z; }
#endif

// A kernel whose threads are not cells defines ROW, the length of its work groups, before this.
#ifdef ROW
layout(local_size_x = ROW) in;
#else
layout(TILE) in;
#endif

#define SCALARS layout(r32f) IMAGE
#define PAIRS layout(rg32f) IMAGE
#define IN restrict readonly uniform
#define OUT restrict writeonly uniform
#define INOUT restrict uniform

#define texelAt(field, c) imageLoad(field, c)
#define scalarAt(field, c) texelAt(field, c).x
#define vectorAt(field, c) Vec(texelAt(field, c))
// Mesa unrolls only a short loop, and one left rolled is several times slower. Long work is a function of the axis, for perAxis.
#define eachAxis(a) for (int a = 0; a < DIM; a++)

uniform Cell cells;
// A kernel that may be run on a window of the cells defines WINDOWED before this.
#ifdef WINDOWED
uniform Cell windowCorner;
#else
const Cell windowCorner = Cell(0);
#endif
int turn = 0; // of the cells in this thread's stack

// A store beyond the grid does nothing, so a kernel that only stores at here() needs no bounds test.
Cell here() { return windowCorner + Cell(ivec3(gl_GlobalInvocationID) * ivec3(1, STACK, 1) + ivec3(0, turn, 0)); }
Cell unit(int axis) { return Cell(equal(Cell(ivec3(0, 1, 2)), Cell(axis))); }
bool inside(Cell c) { return all(greaterThanEqual(c, Cell(0))) && all(lessThan(c, cells)); }
Cell clamped(Cell c) { return clamp(c, Cell(0), cells - 1); }
