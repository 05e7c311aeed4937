// Takes the step of CG that was chosen.
#pragma variant LAST 0 1
#include "light.glsl"
#include "poisson_search.glsl"
#include "poisson_state.glsl"

#if LAST
void atCell() { finish(here(), alpha, beta); }
#else
void atCell() { update(here(), alpha, beta); }
#endif
