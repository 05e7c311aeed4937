// The first third of a pull-back: the coefficients at cell centres of a quadratic B-spline through a
// covector. They are sharpened by as much as the spline blurs, to fourth order.
#include "solids.glsl"

OUT VECTORS result;
IN VECTORS covector;

float centred(Cell c, int a) { return (vectorAt(covector, c)[a] + vectorAt(covector, c + unit(a))[a]) / 2; }

void main() {
    Cell c = here();
    Vec mean, bend;
    eachAxis(a) {
        float lower = vectorAt(covector, c)[a], upper = vectorAt(covector, c + unit(a))[a];
        float below = c[a] > 0 ? vectorAt(covector, c - unit(a))[a] : -upper;
        float above = c[a] < cells[a] - 1 ? vectorAt(covector, c + 2 * unit(a))[a] : -lower;
        mean[a] = (lower + upper) / 2;
        bend[a] = below + above - lower - upper;
        eachAxis(b) if (b != a) {
            bend[a] += c[b] > 0 ? centred(c - unit(b), a) - mean[a] : 0;
            bend[a] += c[b] < cells[b] - 1 ? centred(c + unit(b), a) - mean[a] : 0;
        }
    }
#if SOLID
    bend *= scalarAt(clearance, c) < 2 ? 0 : 1;
#endif
    imageStore(result, c, texel(mean - bend / 8));
}
