// Removes the ripples of a sharp interpolation. Smoke stays within its first range, and near the values
// around the place it came from, with room for a thin wisp to peak between two cells.
#define WINDOWED
#include "light.glsl"
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES limited;
OUT VALUES excess;
IN VALUES carried;
IN VALUES original;
IN VECTORS map;
uniform vec4 least, most;

void atCell() {
    Cell c = here();
    Vec offset = vectorAt(map, c);
    Cell own = cellOf(c, offset), low = c + Cell(floor(offset));
    Value bottom = valueAt(original, own), top = bottom;
    for (int corner = 1; corner < 1 << DIM; corner++) {
        Cell across = Cell(ivec3(corner) >> ivec3(0, 1, 2) & 1), at = confined(own + across * (2 * (low - own) + 1));
        Value tap = valueAt(original, fluid(at) ? at : own);
        bottom = min(bottom, tap);
        top = max(top, tap);
    }
    Value room = top - bottom;
    Value value = clamp(clamp(valueAt(carried, c), bottom - room, top + room), Value(least), Value(most));
    imageStore(limited, c, widen(value));
    imageStore(excess, c, widen(valueAt(carried, c) - value));
}
