// What is seen at each cell of the frame, less what is wanted.
#include "plan_seen.glsl"

uniform int moments; // any slots past these are unused

vec4 atCell(Cell c, int index) {
    Cell ray = smokeCells - frame;
    int cell = total(c * stridesOf(smokeCells)), stride = total(sign(ray) * stridesOf(smokeCells)), left = total(ray);
    vec4 seen = vec4(0);
    do {
        seen += amountAt(cell);
        cell += stride;
    } while (--left >= 0);
    if (depth > 0.0) seen = 1.0 - exp(-depth * seen);
    vec4 used = vec4(lessThan(4 * ownGroup + ivec4(0, 1, 2, 3), ivec4(moments)));
    return used * (seen - imageLoad(wanted, ownPart * countOf(frame) + index));
}
