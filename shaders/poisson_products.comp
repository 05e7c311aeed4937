// Sums both products that a step of CG needs, along strips: of cells, or with no sides of the blocks that poisson_prolong has summed.
#include "strip.glsl"
#include "poisson_search.glsl"

IN PAIRS blockProducts;
layout(std430) writeonly buffer Products { vec2 products[]; };

void main() {
    vec2 sum = vec2(0);
#if SIDES
    eachInStrip(c) sum += productsAt(c);
#else
    eachInStrip(c) sum += imageLoad(blockProducts, c).xy;
#endif
    if (here().x < cells.x) products[stripIndex()] = sum;
}
