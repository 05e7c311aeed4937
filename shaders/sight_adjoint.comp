// The derivative by the smoke, from that by what is seen of it. Colours that tie for brightest share it.
#include "sight.glsl"

OUT SMOKE result;
IN VALUES seen;
IN VALUES bySeen;
uniform float scale;

void main() {
    Cell pixel = here() * (1 - ray);
    Value slope = depth > 0 ? depth * (1 - valueAt(seen, pixel)) : Value(1);
    vec4 by = widen(scale * valueAt(bySeen, pixel) * slope);
#if MERGED
    vec4 colours = texelAt(smoke, here());
    vec3 brightest = vec3(equal(colours.rgb, widen(amountOf(colours)).xxx));
    by = vec4(by.x * brightest / max(dot(brightest, vec3(1)), 1.0), 0);
#endif
    imageStore(result, here(), by);
}
