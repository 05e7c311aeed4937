// Sums both products that a step of CG needs, along strips.
#include "strip.glsl"
#include "poisson_search.glsl"

layout(std430) writeonly buffer Products { vec2 products[]; };

void main() {
    vec2 sum = vec2(0);
    eachInStrip(c) sum += productsAt(c);
    if (here().x < cells.x) products[stripIndex()] = sum;
}
