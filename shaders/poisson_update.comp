// Takes a step of CG, on a grid too large for one work group.
#include "poisson_search.glsl"
#include "poisson_state.glsl"

void main() { update(here(), alpha, beta, done); }
