// One step of CG. The search direction and the operator applied to it share a field.
// After the last step only the potential is needed.
#pragma variant FIRST 0 1
#pragma variant LAST 0 1
#include "grid.glsl"
#include "poisson_state.glsl"

INOUT SCALARS potential;
INOUT SCALARS residual;
OUT PAIRS search;
IN PAIRS lastSearch;
IN SCALARS smoothed;
IN SCALARS applied;

void main() {
    Cell c = here();
    vec2 direction = vec2(scalarAt(smoothed, c), scalarAt(applied, c));
#if !FIRST
    direction += beta * imageLoad(lastSearch, c).xy;
#endif
    imageStore(potential, c, imageLoad(potential, c) + alpha * direction.x);
#if !LAST
    imageStore(search, c, vec4(direction, 0, 0));
    imageStore(residual, c, imageLoad(residual, c) - alpha * direction.y);
#endif
}
