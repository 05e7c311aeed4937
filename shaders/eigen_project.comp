// Turns each mode square to its wave vector, which makes it an eigenfunction free of divergence.
#include "grid.glsl"

INOUT VECTORS modes;
uniform Cell gridCells;

void main() {
    Vec wave = sin(radians(90.0) * Vec(here()) / Vec(gridCells)), amplitude = vectorAt(modes, here());
    imageStore(modes, here(), texel(amplitude - wave * dot(wave, amplitude) / max(dot(wave, wave), 1e-20)));
}
