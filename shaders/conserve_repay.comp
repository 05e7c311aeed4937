// Gives each cell its share of what the nodes around it found missing.
#define WINDOWED
#include "light.glsl"
#include "conserve.glsl"

INOUT VALUES carried;
IN VALUES rates;
IN VALUES rooms;
layout(std430) readonly buffer Owed { int owed[]; };

void atCell() {
    Vec place = onLattice(here(), Vec(0));
    vec4 everywhere = vec4(0);
    int pocket = max(pocketAt(here()), 0);
    for (int i = 0; i < min(CHANNELS, 3); i++) {
        everywhere[i] = float(owed[tallyIndex(pocket, UNPAID) + i]) / float(max(owed[tallyIndex(pocket, ROOM) + i], 1));
    }
    Value rate = Value(clamp(everywhere, LOCAL_SHARE - 1.0, 1.0 - LOCAL_SHARE));
    for (int corner = 0; corner < 1 << DIM; corner++) {
        Cell node = nodeAround(place, corner);
        rate += window(node, place) * Value(imageLoad(rates, placeOf(pocket, storedNode(node))));
    }
    imageStore(carried, here(), widen(valueAt(carried, here()) + rate * valueAt(rooms, here())));
}
