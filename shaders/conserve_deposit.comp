// Adds each cell's smoke to the nodes around the place that the flow takes it to.
#define WINDOWED
#include "conserve.glsl"

IN VALUES original;
IN VECTORS map;
layout(std430) buffer Owed { int owed[]; };

void main() {
    vec4 smoke = widen(valueAt(original, here())) * (UNITS / peak);
    if (smoke == vec4(0) || !inside(here())) return;
    Vec offset = vectorAt(map, here()), place = onLattice(here(), onCentres(here(), offset));
    smoke *= partInside(here(), offset);
    int pocket = pocketAt(cellOf(here(), offset));
    bvec4 faint = lessThan(abs(smoke), vec4(UNITS / FINER));
    smoke = mix(smoke, smoke * FINER, faint);
    for (int corner = 0; corner < 1 << DIM; corner++) {
        Cell node = nodeAround(place, corner);
        vec4 share = round(smoke * window(node, place));
        for (int i = 0; i < min(CHANNELS, 3); i++) atomicAdd(owed[nodeIndex(pocket, storedNode(node), faint[i]) + i], int(share[i]));
    }
}
