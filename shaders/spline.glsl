// Samples the spline that covector_fit made, at a point.
#include "boundary.glsl"

IN VECTORS spline;

Vec splineAt(Cell c, Vec offset) {
    offset = onCentres(c, offset);
    Cell own = cellOf(c, offset);
    Vec f = offset - Vec(own - c);
    Vec weights[3] = Vec[3](0.5 * (0.5 - f) * (0.5 - f), 0.75 - f * f, 0.5 * (0.5 + f) * (0.5 + f));
    Vec along[3] = foldedAtSides(weights, own, true), across[3] = foldedAtSides(weights, own, false);
    Cell places[3] = Cell[3](confined(own - 1), own, confined(own + 1));
#define weight(i, a) mix(Vec(across[i][a]), Vec(along[i][a]), equal(unit(a), Cell(1)))

    Vec value = Vec(0);
    for (int k = 0; k < (DIM == 3 ? 3 : 1); k++) {
        Vec plane = Vec(0);
        for (int j = 0; j < 3; j++) {
            Vec row = Vec(0);
            for (int i = 0; i < 3; i++) row += weight(i, 0) * vectorAt(spline, Cell(ivec3(places[i].x, places[j].y, places[k][DIM - 1])));
            plane += weight(j, 1) * row;
        }
        value += DIM == 3 ? weight(k, DIM - 1) * plane : plane;
    }
#if SOLID
    Vec near;
    besideSolid(near, vectorAt, spline, c, offset);
    value = nearSolid(own, 2) ? near : value;
#endif
    return value;
}
