// Sums the tracers' masses on a canvas. A layer is one colour at one moment. A cell's texel holds the sums of a square of four.
#include "tracer_sums.glsl"
#include "tracer_splat.glsl"

uniform float quantum; // the mass of one count

void addLayer(int layer, int first) {
    int slot = layer / colours, colour = layer - slot * colours;
    ivec2 moment = ivec2(imageLoad(moments, slot));
    for (int tracer = first; tracer < min(batch.y, moment.y); tracer += sharers) {
        vec4 state = imageLoad(path, entryOf(tracer, moment.x));
        Footprint f = footprintAt(Vec(state));
        int at = layer * countOf(cells) + f.corner;
        vec4 shares = massOf(tracer, colour) * state.w / quantum * corners(f.across.xy);
#if DIM == 3
        add(at + strideOf(2), f.across.z * shares);
        shares *= 1.0 - f.across.z;
#endif
        add(at, shares);
    }
}
