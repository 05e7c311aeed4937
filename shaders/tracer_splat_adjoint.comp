// Adds to the tracers' pulls, given a derivative by the smoke that they left on a canvas. No two slots may have the same step.
#include "tracer_splat.glsl"

layout(std430) writeonly buffer Pulls { vec4 newPulls[]; };
STACKED bySmoke;
uniform int slots;

// The slopes along x and y within a square of four cells, and the value.
vec3 squareAt(int at, vec4 slot, vec2 f) {
    vec2 lower = vec2(dot(imageLoad(bySmoke, at), slot), dot(imageLoad(bySmoke, at + 1), slot));
    vec2 rise = vec2(dot(imageLoad(bySmoke, at + cells.x), slot), dot(imageLoad(bySmoke, at + cells.x + 1), slot)) - lower;
    vec2 row = lower + f.y * rise;
    return vec3(row.y - row.x, mix(rise.x, rise.y, f.x), mix(row.x, row.y, f.x));
}

vec4 pullOf(Footprint f, int slot, int colour) {
    int at = layerAt(slot >> 2, colour, colours) + f.corner;
    vec3 near = squareAt(at, lane(slot & 3), f.across.xy);
#if DIM == 3
    vec3 rise = squareAt(at + strideOf(2), lane(slot & 3), f.across.xy) - near;
    near += f.across.z * rise;
    return vec4(f.slope * vec3(near.xy, rise.z), near.z);
#else
    return vec4(f.slope * near.xy, 0, near.z);
#endif
}

void main() {
    int tracer = int(gl_GlobalInvocationID.x), slot = 0;
    do {
        ivec2 moment = ivec2(imageLoad(moments, slot));
        int entry = entryOf(tracer, moment.x), colour = 0;
        vec4 state = imageLoad(path, entry), pull = imageLoad(pulls, entry);
        Footprint f = footprintAt(Vec(state));
        do {
            pull += massOf(tracer, colour) * state.w * pullOf(f, slot, colour);
        } while (++colour < colours);
        if (tracer < moment.y) newPulls[entry] = pull;
    } while (++slot < slots);
}
