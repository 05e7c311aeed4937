// One stage of a scalar's diffusion: a × last + b × older + c × Laplacian(last). None diffuses through a side or a solid, but by CONTACT.
#pragma variant CONTACT 0 1
#pragma variant BODIES 0 1
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES last;
IN VALUES older;
IN SCALARS depth;
IN PAIRS contact; // see ScalarRates.Contact
uniform float a, b, c;
uniform float driven; // 0 for an adjoint

#if BODIES
float passes(Cell face, int n) { return float(open(face, n) && max(scalarAt(depth, face), scalarAt(depth, face - unit(n))) <= 0.0); }
#else
float passes(Cell face, int n) { return float(open(face, n)); }
#endif

void main() {
    Cell at = here();
    Value own = valueAt(last, at), inflow = Value(0);
    eachAxis(n) {
        inflow += passes(at, n) * (valueAt(last, at - unit(n)) - own);
        inflow += passes(at + unit(n), n) * (valueAt(last, at + unit(n)) - own);
    }
#if CONTACT
    vec2 held = imageLoad(contact, at).xy;
    inflow += driven * held.y - held.x * own;
#endif
    imageStore(result, at, widen(a * own + b * valueAt(older, at) + c * inflow));
}
