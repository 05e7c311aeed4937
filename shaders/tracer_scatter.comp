// Turns the derivatives by the tracers' moves into those by the faces that they sampled. A layer is one component in one interval.
// A face's texel holds its own sum and the next one's across, for the knot at the interval's start, and then for that at its end.
#include "tracer_sums.glsl"
#include "tracer_velocity.glsl"

STACKED intervals; // the first step of each, and of the next
STACKED quantum;   // the value of one count

void addLayer(int layer, int first) {
    int interval = layer / DIM, axis = layer - DIM * interval;
    Vec toCounts = Vec(unit(axis)) / (imageLoad(quantum, 0).x * float(steps));
    ivec2 range = ivec2(imageLoad(intervals, interval));
    for (int step = range.x; step < range.y; step++) {
        vec4 when = imageLoad(schedule, step);
        for (int tracer = first; tracer < min(batch.y, int(when.z)); tracer += sharers) {
            Vec place = Vec(imageLoad(path, entryOf(tracer, step))), before = Vec(imageLoad(path, entryOf(tracer, max(step - 1, 0))));
            Stencil s = stencilAt(halfway(place, before), axis);
            ivec3 faces = s.faces + layer * countOf(cells);
            vec4 shares = dot(Vec(imageLoad(pulls, entryOf(tracer, step + 1))), toCounts) * corners(vec2(s.across.x, when.y));
#define addLine(faces, shares) \
    add((faces).x, s.weights.x * shares); add((faces).y, s.weights.y * shares); add((faces).z, s.weights.z * shares)
#if DIM == 3
            addLine(faces + strideOf(nextAxis(nextAxis(axis))), s.across.y * shares);
            shares *= 1.0 - s.across.y;
#endif
            addLine(faces, shares);
        }
    }
}
