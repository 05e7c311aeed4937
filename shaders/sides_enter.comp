// Finishes a one-step carry of a covector at the sides that fluid crosses.
//
// What enters has the side's velocity along that side. Across an open side the velocity keeps its value, whose
// transpose is that no adjoint passes. A covector gains the gradient of p − ½|u|², so where p is zero its potential
// is −½|u|², which the projection takes for zero: the side's face makes up the difference.
#pragma variant ADJOINT 0 1
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS covector;
IN VECTORS map;
uniform float jacobian; // 1 for a covector, and 0 for plain components
uniform float part;     // of a step

#if SIDES
// The velocity of what enters through the lower (−1) or upper (1) side of an axis, and came from an offset.
Vec entering(Cell c, int b, int side, Vec offset) {
    bool keeps = ADJOINT == 0 && (side < 0 ? lowSides : highSides)[b] == OPEN;
    return mix(sideVelocity(c, b, side), -offset / part, Vec(unit(b)) * float(keeps));
}
#endif

float entered(int a) {
    float value = vectorAt(covector, here())[a];
#if SIDES
    Cell c = innerFace(here(), a), e = unit(a);
    float outward = float((here() - c)[a]);
    Vec rise = vectorAt(map, c) - vectorAt(map, c - e);
    Vec offset = vectorAt(map, c) + (outward - 0.5) * rise, column = Vec(e) + jacobian * rise;
    Vec below = partBelow(here(), offset), above = partAbove(here(), offset);
    eachAxis(b) if (b != a) {
        value = mix(value, dot(entering(c, b, -1, offset), column), below[b]);
        value = mix(value, dot(entering(c, b, 1, offset), column), above[b]);
    }
#if ADJOINT
    value *= 1 - partBeyond(here(), a, offset[a]);
#else
    value += outward * jacobian * dot(offset, offset) / part;
#endif
    value = moves(here(), a) ? value : 0;
#endif
    return value;
}

void main() { imageStore(result, here(), texel(perAxis(entered))); }
