// How tracers leave their mass on a canvas of cells: linearly, among the nearest.
#include "tracer.glsl"

STACKED moments;          // for each slot of the canvas: its step, and the tracers born by then, or none if it is unused
uniform Vec origin, zoom; // from a place to the canvas's cells
uniform int colours;      // 3, or 1 for their amount

struct Footprint {
    int corner;
    Vec across, slope; // how far toward the upper corner, and the slope of that by the place
};

Footprint footprintAt(Vec place) {
    Vec exact = (wrapped(place) - origin) * zoom - 0.5, held = clamp(exact, Vec(0), Vec(cells - 1));
    Cell corner = clamp(Cell(held), Cell(0), cells - 2);
    return Footprint(indexOf(corner), held - Vec(corner), zoom * Vec(equal(held, exact)));
}

float massOf(int tracer, int colour) { return dot(imageLoad(masses, tracer), lane(colours == 1 ? 3 : colour)); }
