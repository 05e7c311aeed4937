// Compares what is seen of smoke with a target. Each strip of pixels sums its squared misses, now and at step 0,
// and counts where both the two are over a half, and where either is.
#include "strip.glsl"
#include "sight.glsl"

layout(rgba32f) OUT IMAGE sums;
OUT VALUES misses;
OUT VALUES slopes; // of what is seen, by the amount of smoke
IN SMOKE initial;
IN VALUES target;
uniform int rayCells;
uniform float depth; // the optical depth of a unit of smoke, or 0 to see the density

Value seenOf(Value amount) { return depth > 0 ? 1 - exp(-depth * amount) : amount; }

void main() {
    vec4 sum = vec4(0);
    eachInStrip(pixel) {
        Value now = Value(0), before = Value(0), wanted = valueAt(target, pixel);
        int i = 0;
        do {
            Cell c = pixel + i * ray;
            now += amountOf(texelAt(smoke, c));
            before += amountOf(texelAt(initial, c));
            wanted = max(wanted, valueAt(target, c));
        } while (++i < rayCells && pixel.x < cells.x);
        Value seen = seenOf(now), miss = seen - wanted, first = seenOf(before) - wanted;
        vec4 smoky = vec4(greaterThan(widen(seen), vec4(0.5))), aimed = vec4(greaterThan(widen(wanted), vec4(0.5)));
        sum += vec4(dot(miss, miss), dot(first, first), dot(smoky, aimed), dot(max(smoky, aimed), vec4(1)));
        imageStore(misses, pixel, widen(miss));
        imageStore(slopes, pixel, widen(depth > 0 ? depth * (1 - seen) : Value(1)));
    }
    imageStore(sums, here(), sum);
}
