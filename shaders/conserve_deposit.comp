// Adds each cell's smoke to the nodes around the place that the flow takes it to.
#include "conserve.glsl"

IN VALUES original;
IN VECTORS map;
layout(std430) buffer Owed { int owed[]; };

void main() {
    vec4 smoke = widen(valueAt(original, here())) * (UNITS / peak);
    if (smoke == vec4(0)) return;
    Vec place = onLattice(here(), vectorAt(map, here()));
    for (int corner = 0; corner < 1 << DIM; corner++) {
        Cell node = clamp(nodeAround(place, corner), Cell(0), nodes - 1);
        for (int i = 0; i < min(CHANNELS, 3); i++) atomicAdd(owed[nodeIndex(node) + i], int(round(smoke[i] * window(node, place))));
    }
}
