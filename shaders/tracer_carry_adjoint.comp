// Goes back along each path, and replaces the pull at each step's end with the whole derivative by that step's move.
#include "tracer_velocity.glsl"

layout(std430) writeonly buffer Pulls { vec4 newPulls[]; };
layout(std430) writeonly buffer Largest { vec4 largest[]; }; // of each tracer's derivatives

void main() {
    int tracer = int(gl_GlobalInvocationID.x);
    if (tracer >= tracers) return;
    int birth = int(imageLoad(seeds, tracer).w), step = steps;
    Vec end = Vec(imageLoad(path, entryOf(tracer, step))), start = Vec(imageLoad(path, entryOf(tracer, step - 1)));
    Vec by = Vec(0), byMiddle = Vec(0), bound = Vec(0);
    float byLeft = 0.0;
    // Nothing moved a tracer to where it was born.
    while (step > birth) {
        vec4 pull = imageLoad(pulls, entryOf(tracer, step));
        byLeft += pull.w;
        by += Vec(pull) - 2.0 * byLeft * beyond(end);
        newPulls[entryOf(tracer, step--)] = texel(by);
        bound = max(bound, abs(by));
        vec4 when = imageLoad(schedule, step);
        Vec before = Vec(imageLoad(path, entryOf(tracer, max(step - 1, 0)))), middle = halfway(start, before), later = byMiddle;
        byMiddle = by.x * Vec(moveAlong(0, middle, when)) + by.y * Vec(moveAlong(1, middle, when));
#if DIM == 3
        byMiddle += by.z * Vec(moveAlong(2, middle, when));
#endif
        by += 1.5 * byMiddle - 0.5 * later;
        end = start;
        start = before;
    }
    largest[tracer] = vec4(length(bound));
}
