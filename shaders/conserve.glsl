// Smoke is counted at the nodes of a coarse lattice, each through a tent-shaped window, before and
// after it is carried. What a node finds missing goes back into the smoke's edges around that node.
#include "grid.glsl"
#include "channels.glsl"

const int SPACING = DIM == 2 ? 16 : 8;
const float UNITS = 1 << 20; // of fixed point, as GL 4.3 adds only integers atomically

uniform Cell nodes;
uniform float peak;

int nodeIndex(Cell node) { return CHANNELS * (node.x + nodes.x * (node.y + (DIM - 2) * nodes.y * node[DIM - 1])); }

// The place of a point among the nodes.
Vec onLattice(Cell c, Vec offset) { return (Vec(c) + offset + 0.5) / SPACING; }

float window(Cell node, Vec place) {
    float weight = 1;
    eachAxis(a) weight *= max(1 - abs(place[a] - node[a]), 0);
    return weight;
}

// How readily a cell takes a correction: not at all when empty, and little when full.
Value edginess(Value smoke) {
    Value fullness = min(abs(smoke) / peak, 1);
    return fullness * (1.02 - fullness);
}

Cell nodeAround(Vec place, int corner) { return Cell(place) + Cell(ivec3(corner) >> ivec3(0, 1, 2) & 1); }
