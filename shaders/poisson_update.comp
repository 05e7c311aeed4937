// Takes the step of CG that was chosen.
#pragma variant LAST 0 1
#include "poisson_search.glsl"
#include "poisson_state.glsl"

void main() { update(here(), alpha, beta, LAST == 1); }
