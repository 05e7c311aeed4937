// One stage of the smoke's diffusion: a × last + b × older + c × Laplacian(last). None diffuses through a side or a solid.
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES last;
IN VALUES older;
uniform float a, b, c;

void main() {
    Cell at = here();
    Value own = valueAt(last, at), inflow = Value(0);
    eachAxis(n) {
        inflow += float(open(at, n)) * (valueAt(last, at - unit(n)) - own);
        inflow += float(open(at + unit(n), n)) * (valueAt(last, at + unit(n)) - own);
    }
    imageStore(result, at, widen(a * own + b * valueAt(older, at) + c * inflow));
}
