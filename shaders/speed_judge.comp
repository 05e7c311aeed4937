// Decides whether the step that was measured is fast, and makes ready for the next.
#include "gate.glsl"
#include "speed.glsl"

layout(local_size_x = 1) in;
GATE(Fast, fast);
uniform float threshold;

void main() {
    setGate(fast, uintBitsToFloat(present) > threshold);
    highest = max(highest, present);
    present = 0u;
}
