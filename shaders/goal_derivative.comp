// The derivative by the smoke of a goal's loss, from its misses. Colours that tie for brightest share it.
#include "sight.glsl"

OUT SMOKE result;
IN VALUES misses;
IN VALUES slopes;
uniform float weight;

void main() {
    Cell pixel = here() * (1 - ray);
    vec4 by = widen(weight * valueAt(misses, pixel) * valueAt(slopes, pixel));
#if MERGED
    vec4 colours = texelAt(smoke, here());
    vec3 brightest = vec3(equal(colours.rgb, widen(amountOf(colours)).xxx));
    by = vec4(by.x * brightest / max(dot(brightest, vec3(1)), 1.0), 0);
#endif
    imageStore(result, here(), by);
}
