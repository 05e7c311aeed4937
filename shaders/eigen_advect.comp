// The rate at which a flow changes a covector, in 2D: gain × (ω × velocity), with ω the covector's curl.
// On this grid it does no work on the velocity, so the energy is kept.
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS covector;
IN VECTORS velocity;
uniform float gain;

// At a cell's lower corner.
vec2 push(Cell c) {
    Cell left = c - unit(0), below = c - unit(1);
    float curl = vectorAt(covector, c).y - vectorAt(covector, left).y - vectorAt(covector, c).x + vectorAt(covector, below).x;
    vec2 flow = vectorAt(velocity, c).xy + vec2(vectorAt(velocity, below).x, vectorAt(velocity, left).y);
    return open(c, 0) && open(c, 1) ? curl / 2 * vec2(-flow.y, flow.x) : vec2(0);
}

void main() {
    Cell c = here();
    imageStore(result, c, vec4(gain / 2 * (push(c) + vec2(push(c + unit(1)).x, push(c + unit(0)).y)), 0, 0));
}
