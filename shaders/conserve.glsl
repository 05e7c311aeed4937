// Smoke is counted at the nodes of a coarse lattice, each through a tent-shaped window, before and
// after it is carried. What a node finds missing goes back into the smoke's edges around that node.
// What those cannot take is shared among all the edges.
#include "boundary.glsl"
#include "channels.glsl"

const int SPACING = DIM == 2 ? 16 : 8;
const float UNITS = 1 << 20; // of fixed point, as GL 4.3 adds only integers atomically
const float FINER = 1 << 10; // Faint smoke is counted apart in finer units, or a haze would be rounded away step by step.

uniform Cell nodes;
uniform Vec spacing; // SPACING, or on a periodic axis a little less, so that the lattice closes on itself
uniform float peak;

// First come two tallies over all the nodes, in coarser units: of what is left unpaid, and of the edginess.
// llvmpipe reads a block far faster at a place that the compiler knows.
const int UNPAID = 0, ROOM = 1, TALLIES = 2;
int tallyIndex(int tally) { return CHANNELS * tally; }
int nodeIndex(Cell node, bool faint) { return CHANNELS * (TALLIES + int(faint) + 2 * (node.x + nodes.x * (node.y + (DIM - 2) * nodes.y * node[DIM - 1]))); }
float tallyUnits() { return float(1 << 28) / (float(cells.x) * float(cells.y) * float(DIM == 3 ? cells[DIM - 1] : 1)); }

Cell storedNode(Cell node) { return clamp(wrappedIn(nodes, node), Cell(0), nodes - 1); }

// The place of a point among the nodes.
Vec onLattice(Cell c, Vec offset) { return (Vec(c) + offset + 0.5) / spacing; }

float window(Cell node, Vec place) {
    float weight = 1;
    eachAxis(a) weight *= max(1.0 - abs(place[a] - float(node[a])), 0.0);
    return weight;
}

// How readily a cell takes a correction: not at all when empty, and little when full.
Value edginess(Value smoke) {
    Value fullness = min(abs(smoke) / peak, 1.0);
    return fullness * (1.02 - fullness);
}

Cell nodeAround(Vec place, int corner) { return Cell(floor(place)) + Cell(ivec3(corner) >> ivec3(0, 1, 2) & 1); }
