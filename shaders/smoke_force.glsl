// A force that acts where there is smoke: a response to the smoke's amount, times a push.
// The push is the same everywhere, or with VARIES a field. With FADES_IN the response levels off at 1, as opacity does.
#pragma variant VARIES 1 0
#pragma variant FADES_IN 0 1
#include "boundary.glsl"
#include "channels.glsl"

IN VALUES smoke;
#if VARIES
IN VECTORS push;
float pushAt(Cell face, int a) { return moves(face, a) ? vectorAt(push, face)[a] : 0.0; }
#else
uniform Vec push;
float pushAt(Cell face, int a) { return moves(face, a) ? push[a] : 0.0; }
#endif

// Coloured smoke amounts to its brightest colour.
float amountAt(Cell c) {
    vec4 v = widen(valueAt(smoke, confined(c)));
    return CHANNELS == 1 ? v.x : max(v.x, max(v.y, v.z));
}

float response(float amount) { return FADES_IN == 1 ? 1.0 - exp(-3.0 * amount) : amount; }
float responseSlope(float amount) { return FADES_IN == 1 ? 3.0 * exp(-3.0 * amount) : 1.0; }
