// What is seen of smoke at each pixel: the amount along its ray, as an opacity unless depth is 0.
#include "sight.glsl"

OUT VALUES result;
uniform int rayCells;

void main() {
    Value amount = Value(0);
    int i = 0;
    do {
        amount += amountOf(texelAt(smoke, here() + i * ray));
    } while (++i < rayCells && here().x < cells.x);
    imageStore(result, here(), widen(depth > 0 ? 1 - exp(-depth * amount) : amount));
}
