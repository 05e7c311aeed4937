// Decides whether the substep that was measured is fast, and makes ready for the next.
#include "gate.glsl"
#include "speed.glsl"

layout(local_size_x = 1) in;
GATE(Fast, fast);
uniform float threshold, span;

void main() {
    float move = span * uintBitsToFloat(present);
    setGate(fast, move > threshold);
    highest = max(highest, present);
    longestMove = max(longestMove, floatBitsToUint(move));
    present = demand = growth = 0u;
}
