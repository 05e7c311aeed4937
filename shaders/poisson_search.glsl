// What an iteration of CG does at one cell, before and after its step is chosen.
#include "boundary.glsl"
#include "poisson.glsl"

INOUT SCALARS potential;
INOUT PAIRS directions; // that CG searches along, and the operator applied to it

// The flow out of a cell along an axis that the correction drives, and that flow's energy.
vec2 outflowAlong(int a, Cell c, float own) {
    float rise = own - scalarAt(corrections, c - unit(a)), lower = lowerWeight(c, a), upper = upperWeight(c, a);
    return vec2(lower * rise + upper * (own - scalarAt(corrections, c + unit(a))),
                lower * rise * rise + (faceExtent(c + unit(a), a) < 1 ? upper * own * own : 0));
}

vec2 outflow(Cell c, float own) { return outflowAlong(0, c, own) + outflowAlong(1, c, own) + (DIM == 3 ? outflowAlong(DIM - 1, c, own) : vec2(0)); }

// The cell's share of both products that a step needs.
vec2 productsAt(Cell c) {
    float own = imageLoad(corrections, c).x;
    return inside(c) ? vec2(own * imageLoad(residuals, c).x, outflow(c, own).y) : vec2(0);
}

// Takes the last step, after which only the potential is needed.
void finish(Cell c, float stride, float carried) {
    float direction = imageLoad(corrections, c).x + (carried > 0 ? carried * imageLoad(directions, c).x : 0.0);
    imageStore(potential, c, imageLoad(potential, c) + stride * direction);
}

// Takes any other step.
void update(Cell c, float stride, float carried) {
    float own = imageLoad(corrections, c).x, residual = imageLoad(residuals, c).x;
    vec2 before = imageLoad(directions, c).xy, direction = vec2(own, outflow(c, own).x) + (carried > 0 ? carried * before : vec2(0));
    imageStore(potential, c, imageLoad(potential, c) + stride * direction.x);
    imageStore(residuals, storedIf(inside(c), c), vec4(residual - stride * direction.y));
    imageStore(directions, c, vec4(direction, 0, 0));
}
