// Keeps the circulation round a slip pillar, as Kelvin's theorem has it. The edges that touch it make a staircase, which the
// flow cuts across. What vorticity they took in a substep goes back to the fluid downstream,
// and an edge that the pillar has just left gives up the pillar's own.
#include "band.glsl"

OUT VECTORS result;
IN VECTORS carried;
IN VECTORS covector; // before it was carried
IN VECTORS map;
IN VECTORS curls;    // from band_curl
IN VECTORS swept;    // from band_carry

// One of the four faces round an edge in the plane of two axes.
struct Side {
    Cell face, toNext; // the way across it to the next edge
    Vec along;         // anticlockwise
};

Side sideOf(Cell edge, Cell a, Cell b, int k) {
    Cell across = k < 2 ? a : b, normal = k < 2 ? b : -a;
    int way = 1 - 2 * (k & 1);
    return Side(edge - (k & 1) * across, way * across, Vec(way * normal));
}

bool isFluid(Cell edge, int a, int b) { return kindOfEdge(edge, a, b) == FLUID_EDGE && amidFluid(edge, a, b); }
bool onPillar(Cell edge, int a, int b) { return kindOfEdge(edge, a, b) == PILLAR_EDGE; }

// The circulation that an edge passes to the next across one of its sides.
float passed(Cell edge, int a, int b, int through) {
    bool pillar = onPillar(edge, a, b);
    float known = sense(a, b) * texelAt(curls, edge)[edgeOf(a, b)], excess = pillar ? known : -known, weights = 0.0, own = 0.0;
    for (int k = 0; k < 4; k++) {
        Side side = sideOf(edge, unit(a), unit(b), k);
        bool borders = pillar ? isFluid(edge + side.toNext, a, b) : onPillar(edge + side.toNext, a, b);
        Vec back = vectorAt(map, side.face) + vectorAt(map, side.face - Cell(abs(side.along)));
        float weight = !borders ? 0.0 : pillar ? max(-dot(back, Vec(side.toNext)), 0.0) + 2e-3 : 1.0;
        excess += dot(pillar ? float(borders) * vectorAt(swept, side.face) : vectorAt(covector, side.face), side.along);
        weights += weight;
        own = k == through ? weight : own;
    }
    return excess * own / max(weights, 1e-9);
}

void main() {
    Cell c = here();
    Vec change = Vec(0);
    // A processor skips the loop away from the surface.
    for (int i = abs(bandWeight(c) - BAND_WIDTH) < 2.5 ? 0 : DIM * (DIM - 1); i < DIM * (DIM - 1); i++) {
        int a = i % DIM, b = (a + 1 + i / DIM) % DIM;
        Cell upper = c + unit(b);
        if (onPillar(c, a, b) && isFluid(upper, a, b) || isFluid(c, a, b) && onPillar(upper, a, b)) {
            change += Vec(unit(a)) * (passed(c, a, b, 2) - passed(upper, a, b, 3));
        }
    }
    imageStore(result, c, texel(vectorAt(carried, c) + change));
}
