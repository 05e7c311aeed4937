// Applies the operator to the preconditioned residual, and sums both products that a step of CG needs.
#include "strip.glsl"
#include "boundary.glsl"
#include "poisson.glsl"

OUT SCALARS applied;
IN SCALARS smoothed;
IN SCALARS residual;
layout(std430) writeonly buffer Products { vec2 products[]; };

void main() {
    vec2 sum = vec2(0);
    eachInStrip(c) {
        float outflow = 0, own = scalarAt(smoothed, c), energy = 0;
        eachAxis(a) {
            float rise = own - scalarAt(smoothed, c - unit(a));
            outflow += lowerWeight(c, a) * rise + upperWeight(c, a) * (own - scalarAt(smoothed, c + unit(a)));
            energy += lowerWeight(c, a) * rise * rise + (faceExtent(c + unit(a), a) < 1 ? upperWeight(c, a) * own * own : 0);
        }
        imageStore(applied, c, vec4(outflow));
        sum += vec2(own * scalarAt(residual, c), energy);
    }
    if (here().x < cells.x) products[stripIndex()] = sum;
}
