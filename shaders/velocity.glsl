// Samples the velocity that carries things, and traces a point through it.
#include "boundary.glsl"

IN VECTORS velocity;

Vec centreVelocity(Cell c) {
    Vec v = vectorAt(velocity, c);
    eachAxis(a) v[a] += vectorAt(velocity, c + unit(a))[a];
    return v / 2;
}

// Each component is a quadratic B-spline along its own axis and linear across. That is free of
// divergence at every point, so the maps keep volume.
Vec velocityAt(Cell c, Vec offset) {
    offset = withinBox(c, offset);
    Vec whole = floor(offset), f = offset - whole;
    Cell base = c + Cell(whole);
    Cell low = max(base, firstCell()), high = min(base + 1, lastCell());
    Cell faces[3] = Cell[3](low, min(base + 1, lastFace()), min(base + 2, lastFace()));
    Vec w0 = 0.5 * (1 - f) * (1 - f), w2 = 0.5 * f * f;
    Vec weights[3] = foldedOnFaces(Vec[3](w0, 1 - w0 - w2, w2), base);

    Vec v = Vec(0);
    eachAxis(a) for (int corner = 0; corner < 1 << (DIM - 1); corner++) {
        Cell at = Cell(0);
        float weight = 1;
        for (int k = 1; k < DIM; k++) {
            int b = (a + k) % DIM;
            bool up = (corner >> (k - 1) & 1) != 0;
            at[b] = up ? high[b] : low[b];
            weight *= up ? f[b] : 1 - f[b];
        }
        at[a] = faces[0][a];
        float along = weights[0][a] * vectorAt(velocity, at)[a];
        at[a] = faces[1][a];
        along += weights[1][a] * vectorAt(velocity, at)[a];
        at[a] = faces[2][a];
        v[a] += weight * (along + weights[2][a] * vectorAt(velocity, at)[a]);
    }
#if SOLID
    // Beside a solid only the cell's own faces count: nothing crosses a closed one, and nothing drags along it.
    Cell own = cellOf(c, offset);
    Vec within = offset - Vec(own - c) + 0.5, local = vectorAt(velocity, own);
    eachAxis(a) local[a] = mix(local[a], vectorAt(velocity, own + unit(a))[a], within[a]);
    v = nearSolid(own, 2) ? local : v;
#endif
    return v;
}

// One step from a cell's centre, by the midpoint rule.
Vec traced(Cell c, float dt) {
    Vec halfway = moved(c, Vec(0), dt / 2 * centreVelocity(c));
    return moved(c, Vec(0), dt * velocityAt(c, halfway));
}

// The same by Ralston's rule. The midpoint rule's paths spiral outward, which step after step would spin a vortex up.
Vec tracedToThirdOrder(Cell c, float dt) {
    Vec k1 = dt * centreVelocity(c);
    Vec k2 = dt * velocityAt(c, moved(c, Vec(0), k1 / 2));
    Vec k3 = dt * velocityAt(c, moved(c, Vec(0), 0.75 * k2));
    return moved(c, Vec(0), (2 * k1 + 3 * k2 + 4 * k3) / 9);
}

// One step of RK4 from any point. Its stages give the place halfway too.
Vec marched(Cell c, Vec start, float dt, out Vec halfway) {
    Vec k1 = dt * velocityAt(c, start);
    Vec k2 = dt * velocityAt(c, moved(c, start, k1 / 2));
    Vec k3 = dt * velocityAt(c, moved(c, start, k2 / 2));
    Vec k4 = dt * velocityAt(c, moved(c, start, k3));
    halfway = moved(c, start, (5 * k1 + 4 * (k2 + k3) - k4) / 24);
    return moved(c, start, (k1 + 2 * (k2 + k3) + k4) / 6);
}
