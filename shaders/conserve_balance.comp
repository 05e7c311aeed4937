// Finds at each node the rate, per unit of edginess, that makes up what is missing there.
#define ROW 8
#include "conserve.glsl"

OUT VALUES rates;
IN VALUES carried;
layout(std430) buffer Owed { int owed[]; };

void main() {
    Cell node = min(here(), nodes - 1), first = Cell(ceil(Vec(node - 1) * spacing - 0.5));
    Value found = Value(0), room = Value(0);
    for (int row = 0; row < (DIM == 2 ? 1 : 2 * SPACING) * 2 * SPACING; row++) {
        Cell c = first + Cell(ivec3(0, row % (2 * SPACING), row / (2 * SPACING)));
        Value inRow = Value(0);
        for (int i = 0; i < 2 * SPACING; i++, c.x++) {
            Value smoke = valueAt(carried, c);
            float weight = window(node, onLattice(c, Vec(0)));
            inRow += weight * smoke;
            room += weight * edginess(smoke);
        }
        found += inRow;
    }
    vec4 due = vec4(0);
    for (int i = 0; i < min(CHANNELS, 3); i++) due[i] = (owed[nodeIndex(node, false) + i] + owed[nodeIndex(node, true) + i] / FINER) * (peak / UNITS);
    Value missing = Value(due) - found, paid = clamp(missing, -4 * peak * room, 4 * peak * room);
    imageStore(rates, here(), widen(paid / max(room, 1e-9)));
    if (here() != node) return;
    vec4 unpaid = round(widen(missing - paid) / peak * tallyUnits()), rooms = round(widen(room) * tallyUnits());
    for (int i = 0; i < min(CHANNELS, 3); i++) {
        atomicAdd(owed[tallyIndex(UNPAID) + i], int(unpaid[i]));
        atomicAdd(owed[tallyIndex(ROOM) + i], int(rooms[i]));
    }
}
