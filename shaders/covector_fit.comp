// The first third of a pull-back: the coefficients at cell centres of a quadratic B-spline through a
// covector. They are sharpened by as much as the spline blurs, to fourth order.
#include "light.glsl"
#include "boundary.glsl"

OUT VECTORS result;
IN VECTORS covector;

float centred(Cell c, int a) { return (vectorAt(covector, c)[a] + vectorAt(covector, c + unit(a))[a]) / 2; }

void atCell() {
    Cell c = here();
    Vec mean, bend;
    eachAxis(a) {
        float lower = vectorAt(covector, c)[a], upper = vectorAt(covector, c + unit(a))[a];
        float below = c[a] > firstCell()[a] ? vectorAt(covector, c - unit(a))[a] : 2 * lower - upper;
        float above = c[a] < lastCell()[a] ? vectorAt(covector, c + 2 * unit(a))[a] : 2 * upper - lower;
        mean[a] = (lower + upper) / 2;
        bend[a] = below + above - lower - upper;
        eachAxis(b) if (b != a && !runsStraight(c, b)) {
            bend[a] += c[b] > firstCell()[b] ? centred(c - unit(b), a) - mean[a] : 0;
            bend[a] += c[b] < lastCell()[b] ? centred(c + unit(b), a) - mean[a] : 0;
        }
    }
    bend *= nearSolid(c, 2) ? 0 : 1;
    imageStore(result, c, texel(mean - bend / 8));
}
