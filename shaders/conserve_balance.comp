// Finds at each node the rate, per unit of room, that makes up what is missing there.
#define ROW 8
#include "conserve.glsl"

OUT VALUES rates;
IN VALUES carried;
IN VALUES rooms; // from conserve_room
layout(std430) buffer Owed { int owed[]; };

void main() {
    int pocket = min(here().x / nodes.x, pocketCount - 1);
    Cell node = min(here() - placeOf(pocket, Cell(0)), nodes - 1), first = Cell(ceil(Vec(node - 1) * spacing - 0.5));
    Value found = Value(0), room = Value(0);
    for (int row = 0; row < (DIM == 2 ? 1 : 2 * SPACING) * 2 * SPACING; row++) {
        Cell c = first + Cell(ivec3(0, row % (2 * SPACING), row / (2 * SPACING)));
        Value inRow = Value(0);
        for (int i = 0; i < 2 * SPACING; i++, c.x++) {
            float weight = pocketAt(c) == pocket ? window(node, onLattice(c, Vec(0))) : 0.0;
            inRow += weight * valueAt(carried, c);
            room += weight * valueAt(rooms, c);
        }
        found += inRow;
    }
    vec4 due = vec4(0);
    for (int i = 0; i < min(CHANNELS, 3); i++) {
        due[i] = (owed[nodeIndex(pocket, node, false) + i] + owed[nodeIndex(pocket, node, true) + i] / FINER) * (peak / UNITS);
    }
    Value missing = Value(due) - found, paid = clamp(missing, -LOCAL_SHARE * room, LOCAL_SHARE * room);
    imageStore(rates, here(), widen(paid / max(room, 1e-9 * peak)));
    if (here() != placeOf(pocket, node)) return;
    vec4 unpaid = round(widen(missing - paid) / peak * tallyUnits()), spare = round(widen(room) / peak * tallyUnits());
    for (int i = 0; i < min(CHANNELS, 3); i++) {
        atomicAdd(owed[tallyIndex(pocket, UNPAID) + i], int(unpaid[i]));
        atomicAdd(owed[tallyIndex(pocket, ROOM) + i], int(spare[i]));
    }
}
