// Carries each tracer from its birth to the last step. It thins smoothly beyond a side, so that its loss has a derivative.
#include "tracer_velocity.glsl"

layout(std430) writeonly buffer Path { vec4 newPath[]; };
uniform Vec least, most; // that a place may be
uniform float lasting;   // the share of a tracer's mass that does not fade in a step

void main() {
    int tracer = int(gl_GlobalInvocationID.x);
    if (tracer >= tracers) return;
    vec4 seed = imageLoad(seeds, tracer);
    int step = int(seed.w);
    Vec place = Vec(seed), before = place;
    float left = 1.0;
    newPath[entryOf(tracer, max(step - 1, 0))] = vec4(seed.xyz, 0);
    newPath[entryOf(tracer, step)] = vec4(seed.xyz, left);
    if (step == steps) return;
    do {
        vec4 when = imageLoad(schedule, step);
        Vec middle = halfway(place, before);
        before = place;
#define moved(axis) moveAlong(axis, middle, when).w
        place = clamp(place + perAxis(moved), least, most);
        left *= lasting * exp(-dot(beyond(place), beyond(place)));
        newPath[entryOf(tracer, ++step)] = vec4(texel(place).xyz, left);
    } while (step < steps);
}
