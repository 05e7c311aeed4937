// Gives each cell its share of what the nodes around it found missing.
#include "conserve.glsl"

INOUT VALUES carried;
IN VALUES rates;

void main() {
    Vec place = onLattice(here(), Vec(0));
    Value rate = Value(0), smoke = valueAt(carried, here());
    for (int corner = 0; corner < 1 << DIM; corner++) {
        Cell node = nodeAround(place, corner);
        rate += window(node, place) * Value(imageLoad(rates, storedNode(node)));
    }
    imageStore(carried, here(), widen(smoke + rate * edginess(smoke)));
}
