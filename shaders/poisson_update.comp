// One step of CG. The smoothed residual becomes the search direction, and the operator applied to it follows suit.
// After the last step only the potential is needed.
#pragma variant FIRST 0 1
#pragma variant LAST 0 1
#include "grid.glsl"
#include "poisson_state.glsl"

INOUT SCALARS potential;
INOUT SCALARS residual;
INOUT SCALARS search;
INOUT SCALARS applied;
IN SCALARS lastSearch;
IN SCALARS lastApplied;

void main() {
    Cell c = here();
    vec2 direction = vec2(scalarAt(search, c), scalarAt(applied, c));
#if !FIRST
    direction += beta * vec2(scalarAt(lastSearch, c), scalarAt(lastApplied, c));
#endif
    imageStore(potential, c, imageLoad(potential, c) + alpha * direction.x);
#if !LAST
    imageStore(residual, c, imageLoad(residual, c) - alpha * direction.y);
#endif
#if !FIRST && !LAST
    imageStore(search, c, direction.xxxx);
    imageStore(applied, c, direction.yyyy);
#endif
}
