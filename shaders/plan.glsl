// What the first guess's kernels share. A texel holds four knots in time, or the three intervals between them.
#include "stack_curl.glsl"

uniform Vec low, high; // the corners of the region. Any cells beyond are margins

vec4 between(vec4 knots) { return vec4(0.5 * (knots.xyz + knots.yzw), 0); }
vec4 betweenAdjoint(vec4 intervals) { return 0.5 * (vec4(intervals.xyz, 0) + vec4(0, intervals.xyz)); }

bool inRegion(Cell c) { return all(greaterThanEqual(Vec(c), low)) && all(lessThan(Vec(c), high)); }

// The part of a face's surroundings that lies in the region.
float faceInRegion(Cell c, int a) {
    Vec place = Vec(c) + 0.5 - 0.5 * Vec(unit(a)), part = clamp(min(place - low, high - place) + 0.5, 0.0, 1.0);
    return part.x * part.y * (DIM == 3 ? part[DIM - 1] : 1.0);
}
