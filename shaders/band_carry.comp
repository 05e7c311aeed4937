// Replaces a covector's pull-back near bodies. By Stokes's theorem a face gains the gradient of the integral along
// the paths, and loses the vorticity that the line between its two cells sweeps over. A gradient is all that it gains
// where there is no vorticity, so circulation is kept exactly, and nothing is read from within a body.
#include "band.glsl"

OUT VECTORS result;
OUT VECTORS swept; // the part of the change that is not a gradient
IN VECTORS pulled;
IN VECTORS covector;
IN VECTORS map;
IN VECTORS curls; // from band_curl

const int PATH = 2 * DIM - 3;
const float MOST_DAMPING = 1.5 / float(16 * DIM); // 2 in place of 1.5 would be the limit of stability

float curlAt(int edge, Cell c, Vec offset) {
    Vec place = offset + 0.5 * (1.0 - Vec(unit(DIM == 2 ? 2 : edge))), f = fract(place);
    Cell low = c + Cell(floor(place));
    float sum = 0.0;
    for (int corner = 0; corner < 1 << DIM; corner++) {
        Cell up = Cell(ivec3(corner) >> ivec3(0, 1, 2) & 1), at = low + up;
        Vec weights = mix(1.0 - f, f, Vec(up));
        at += (DIM - 2) * unit(edge) * (confined(at) - at);
        sum += weights.x * weights.y * (DIM == 3 ? weights[DIM - 1] : 1.0) * texelAt(curls, at)[edge];
    }
    return sum;
}

// The vorticity through a parallelogram at a point.
float through(Cell c, Vec offset, Vec first, Vec second) {
#if DIM == 2
    return curlAt(0, c, offset) * (first.x * second.y - first.y * second.x);
#else
    return dot(vec3(curlAt(0, c, offset), curlAt(1, c, offset), curlAt(2, c, offset)), cross(first, second));
#endif
}

// The rise of the curl from the edge at a cell to the next along the second axis, if both are the fluid's.
float rise(Cell c, int a, int b) {
    Cell next = c + unit(b);
    bool both = kindOfEdge(c, a, b) == FLUID_EDGE && kindOfEdge(next, a, b) == FLUID_EDGE && c[b] > firstCell()[b] && next[b] <= lastCell()[b];
    return both ? sense(a, b) * (texelAt(curls, next) - texelAt(curls, c))[edgeOf(a, b)] : 0.0;
}

// A third difference of the vorticity, which leans its flux upwind. In 3D the flow would otherwise pile energy into the shortest waves.
float ripple(Cell c, int a) {
    float sum = 0.0;
    eachAxis(b) if (b != a) sum += rise(c - unit(b), a, b) - 2.0 * rise(c, a, b) + rise(c + unit(b), a, b);
    return sum;
}

Vec vortical;

float carried(int a) {
    Cell c = innerFace(here(), a), below = c - unit(a);
    float weight = open(c, a) ? clamp(min(bandWeight(c), bandWeight(below)), 0.0, 1.0) : 0.0;
    Vec lower = vectorAt(map, below), upper = vectorAt(map, c), e = Vec(unit(a));
    float reach = max(length(lower), length(upper)), pieces = clamp(ceil(2.0 * reach), 1.0, 16.0), sum = 0.0;
    for (int i = weight > 0.0 ? 2 * clamp(int(pieces), 1, 16) - 1 : -1; i >= 0; i--) {
        float across = 0.25 + 0.5 * float(i & 1), along = (float(i >> 1) + 0.5) / pieces;
        Vec path = mix(lower, upper, across);
        sum += through(below, across * e + along * path, e + along * (upper - lower), path);
    }
    vortical[a] = -sum / (2.0 * pieces) + min(reach / 4.0, MOST_DAMPING) * ripple(c, a);
    float gained = texelAt(curls, c)[PATH] - texelAt(curls, below)[PATH] + vortical[a];
    return mix(vectorAt(pulled, here())[a], vectorAt(covector, here())[a] + gained, weight);
}

void main() {
    imageStore(result, here(), texel(perAxis(carried)));
    imageStore(swept, here(), texel(vortical));
}
