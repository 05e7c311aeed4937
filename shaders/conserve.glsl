// Smoke is counted at the nodes of a coarse lattice, each through a tent-shaped window, before and
// after it is carried. What a node finds missing goes back into the smoke's edges around that node.
// What those cannot take is shared among all the edges. Each pocket that obstacles seal is counted apart.
#pragma variant POCKETS 0 1
#include "boundary.glsl"
#include "channels.glsl"

const int SPACING = DIM == 2 ? 16 : 8;
const float UNITS = 1 << 20; // of fixed point, as GL 4.3 adds only integers atomically
const float FINER = 1 << 10; // Faint smoke is counted apart in finer units, or a haze would be rounded away step by step.

// A cell gives this much of its room to its own nodes, and the rest to what others leave unpaid.
const float LOCAL_SHARE = 0.75;

uniform Cell nodes;
uniform Vec spacing; // SPACING, or on a periodic axis a little less, so that the lattice closes on itself
uniform float peak;

#if POCKETS
IN SCALARS pockets;
uniform int pocketCount;
int pocketAt(Cell c) { return int(scalarAt(pockets, c)) - 1; }
#else
const int pocketCount = 1;
int pocketAt(Cell c) { return 0; }
#endif

// First come two tallies over all the nodes, in coarser units: of what is left unpaid, and of the room for it.
// llvmpipe reads a block far faster at a place that the compiler knows.
const int UNPAID = 0, ROOM = 1, TALLIES = 2;
int tallyIndex(int pocket, int tally) { return CHANNELS * (TALLIES * pocket + tally); }
int nodeIndex(int pocket, Cell node, bool faint) {
    int index = node.x + nodes.x * (node.y + (DIM - 2) * nodes.y * node[DIM - 1]);
    return CHANNELS * (TALLIES * pocketCount + int(faint) + 2 * (pocket + pocketCount * index));
}

// In a field on the nodes, the pockets lie side by side along x.
Cell placeOf(int pocket, Cell node) { return node + pocket * nodes.x * unit(0); }
float tallyUnits() { return float(1 << 28) / (float(cells.x) * float(cells.y) * float(DIM == 3 ? cells[DIM - 1] : 1)); }

Cell storedNode(Cell node) { return clamp(wrappedIn(nodes, node), Cell(0), nodes - 1); }

// The place of a point among the nodes.
Vec onLattice(Cell c, Vec offset) { return (Vec(c) + offset + 0.5) / spacing; }

float window(Cell node, Vec place) {
    float weight = 1;
    eachAxis(a) weight *= max(1.0 - abs(place[a] - float(node[a])), 0.0);
    return weight;
}

Cell nodeAround(Vec place, int corner) { return Cell(floor(place)) + Cell(ivec3(corner) >> ivec3(0, 1, 2) & 1); }
