// Adds one keyframe's derivative by the smoke to that of those before it. Colours that tie for brightest share it.
#include "plan_seen.glsl"

STACKED miss;
STACKED weighed; // what the miss is dotted with to give the loss
STACKED before;
uniform bool first;

vec4 atCell(Cell c, int index) {
    int pixel = total(min(c, frame - 1) * stridesOf(frame)), pixels = countOf(frame);
    int at = (MERGED == 1 ? ownGroup : ownLayer) * pixels + pixel;
    vec4 opacity = imageLoad(miss, at) + imageLoad(wanted, (MERGED == 1 ? 0 : ownPart) * pixels + pixel);
    vec4 by = 2.0 * imageLoad(weighed, at) * (depth > 0.0 ? depth * (1.0 - opacity) : vec4(1));
#if MERGED
    vec4 amount = amountAt(index), ties = vec4(0);
    for (int colour = 0; colour < 3; colour++) ties += vec4(equal(smokeAt(3 * ownGroup + colour, index), amount));
    by *= vec4(equal(smokeAt(ownLayer, index), amount)) / ties;
#endif
    return by + imageLoad(before, first ? NOWHERE : ownLayer * countOf(cells) + index);
}
