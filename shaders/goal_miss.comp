// Compares what a sensor sees with a target. Each strip of values sums its squared misses, now and at step 0,
// and counts where both the two are over a half, and where either is.
#include "strip.glsl"
#include "channels.glsl"

layout(rgba32f) OUT IMAGE sums;
OUT VALUES misses;
IN VALUES seen;
IN VALUES initial;
IN VALUES target;

void main() {
    vec4 sum = vec4(0);
    eachInStrip(c) {
        Value now = valueAt(seen, c), wanted = valueAt(target, c);
        Value miss = now - wanted, first = valueAt(initial, c) - wanted;
        vec4 smoky = vec4(greaterThan(widen(now), vec4(0.5))), aimed = vec4(greaterThan(widen(wanted), vec4(0.5)));
        sum += vec4(dot(miss, miss), dot(first, first), dot(smoky, aimed), dot(max(smoky, aimed), vec4(1)));
        imageStore(misses, c, widen(miss));
    }
    imageStore(sums, here(), sum);
}
