// The smoke that a feed adds in a step: what its shape lacks, but no more than its dose. With ADJOINT, the transposed derivative of that.
#pragma variant ADJOINT 0 1
#include "grid.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES smoke;
IN VALUES cover;
#if ADJOINT
IN VALUES adjoint;
#endif
uniform float dose;

void main() {
    Value wanted = valueAt(cover, here()), lack = wanted - valueAt(smoke, here());
#if ADJOINT
    Value fillsUp = (1.0 - step(lack, Value(0))) * (1.0 - step(dose * wanted, lack));
    imageStore(result, here(), widen(-fillsUp * valueAt(adjoint, here())));
#else
    imageStore(result, here(), widen(max(min(lack, dose * wanted), Value(0))));
#endif
}
