// How far a map can be trusted at each cell, from 1 down to 0 where it tears neighbours so far apart
// that the grid no longer resolves it. It raises a flag if that is anywhere.
#pragma variant DOUBT 0 1
#include "boundary.glsl"

OUT SCALARS trust;
IN VECTORS map;
IN SCALARS doubt; // in what started from each cell
layout(std430) writeonly buffer Flag { int torn; };
uniform vec2 limits;

void main() {
    Cell c = here();
    float longest = 0;
    eachAxis(a) for (int side = 0; side < 2; side++) {
        Cell upper = c + side * unit(a);
        Vec column = vectorAt(map, upper) - vectorAt(map, upper - unit(a)) + Vec(unit(a));
        longest = max(longest, open(upper, a) ? length(column) : 0.0);
    }
    float sound = 1 - smoothstep(limits.x, limits.y, longest);
#if DOUBT
    sound *= 1 - scalarAt(doubt, cellOf(c, vectorAt(map, c)));
#endif
    imageStore(trust, c, vec4(sound));
    if (longest > limits.x && inside(c)) torn = 1;
}
