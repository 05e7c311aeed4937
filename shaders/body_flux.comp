// The mean velocity over each whole face: the fluid's through its open part, and the wall's through the rest.
#include "light.glsl"

OUT VECTORS result;
IN VECTORS velocity;
IN VECTORS fractions;
IN VECTORS given;
uniform float driven;

void atCell() { imageStore(result, here(), imageLoad(fractions, here()) * imageLoad(velocity, here()) + driven * imageLoad(given, here())); }
