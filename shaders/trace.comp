// The map of a single step.
#include "velocity.glsl"

OUT VECTORS result;
uniform float dt;

void main() { imageStore(result, here(), texel(traced(clamped(here()), dt))); }
