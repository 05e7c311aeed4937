// A gate decides on the device whether later kernels run: see gpu.Gate. One thread sets it.
struct GateSize { uvec4 wanted, whenOpen, whenShut; }; // work groups

#define GATE(Block, name) layout(std430) coherent buffer Block { uint isOpen, count; GateSize sizes[]; } name
#define setGate(gate, state) { \
    uint opened = uint(state); \
    gate.isOpen = opened; \
    for (uint slot = 0u; slot < gate.count; slot++) { \
        uvec4 wanted = gate.sizes[slot].wanted; \
        gate.sizes[slot].whenOpen = opened * wanted; \
        gate.sizes[slot].whenShut = (1u - opened) * wanted; \
    } \
}
