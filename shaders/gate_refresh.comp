// Brings a gate's work groups up to date, after the host has changed it.
#include "gate.glsl"

layout(local_size_x = 1) in;
GATE(Gate, gate);

void main() { setGate(gate, gate.isOpen != 0u); }
