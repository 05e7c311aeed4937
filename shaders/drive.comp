// The force that draws the fluid toward a velocity: gain × pull − grip × velocity.
#include "light.glsl"
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS velocity;
IN VECTORS grip;
IN VECTORS pull;
uniform float gain;

void atCell() {
    Cell c = here();
    imageStore(result, c, texel(gain * vectorAt(pull, c) - vectorAt(grip, c) * vectorAt(velocity, c)));
}
