// The second third of a pull-back: the spline's value where a map takes each cell's centre.
// With TRACE the map is that of one step through a velocity, and is found and stored here:
// by the midpoint rule, or for 2 by RK4.
#pragma variant TRACE 0 1 2
#include "velocity.glsl"

OUT VECTORS result;
IN VECTORS spline;
#if TRACE
OUT VECTORS map;
uniform float dt;
#else
IN VECTORS map;
#endif

void main() {
    Cell c = clamped(here());
#if TRACE
    Vec halfway, offset = TRACE == 1 ? traced(c, dt) : marched(c, Vec(0), dt, halfway);
    imageStore(map, here(), texel(offset));
#else
    Vec offset = vectorAt(map, c);
#endif
    Cell own = cellOf(c, offset);
    Vec f = offset - Vec(own - c);
    Vec weights[3] = Vec[3](0.5 * (0.5 - f) * (0.5 - f), 0.75 - f * f, 0.5 * (0.5 + f) * (0.5 + f));
    Cell places[3] = Cell[3](max(own - 1, 0), own, min(own + 1, cells - 1));
    // A wall mirrors the field, which flips the component across it.
    Vec signs[3] = Vec[3](2 * Vec(own - places[0]) - 1, Vec(1), 2 * Vec(places[2] - own) - 1);

    Vec value = Vec(0);
#if DIM == 3
    for (int k = 0; k < 3; k++) {
#endif
        Vec plane = Vec(0);
        for (int j = 0; j < 3; j++) {
            Vec row = Vec(0);
            for (int i = 0; i < 3; i++) {
#if DIM == 3
                Vec tap = vectorAt(spline, Cell(places[i].x, places[j].y, places[k].z));
#else
                Vec tap = vectorAt(spline, Cell(places[i].x, places[j].y));
#endif
                tap.x *= signs[i].x;
                row += weights[i].x * tap;
            }
            row.y *= signs[j].y;
            plane += weights[j].y * row;
        }
#if DIM == 3
        plane.z *= signs[k].z;
        value += weights[k].z * plane;
    }
#else
    value = plane;
#endif
#if SOLID
    Vec near;
    besideSolid(near, vectorAt, spline, c, offset);
    value = scalarAt(clearance, own) < 2 ? near : value;
#endif
    imageStore(result, here(), texel(value));
}
