// The force that a planned velocity needs in each interval: ∂u/∂t + ω × u − νΔu − buoyancy.
#include "plan.glsl"

STACKED velocity;
STACKED vorticity;
STACKED smoke;
uniform float intervals, viscosity;
uniform Vec lift; // for a unit of smoke

vec4 term(Cell c, int a, int b) {
    vec4 below = between(onEdge(vorticity, c, a, b)), above = between(onEdge(vorticity, c + unit(b), a, b));
    vec4 swept = below * between(besideEdge(velocity, c, b, a)) + above * between(besideEdge(velocity, c + unit(b), b, a));
    return viscosity * (above - below) - 0.5 * swept;
}

vec4 atCell(Cell c, int index) {
    vec4 knots = onFace(velocity, c, ownPart);
    int cell = layerAt(ownGroup, 0, 1) + index;
    vec4 lifted = 0.5 * dot(lift, Vec(unit(ownPart))) * (imageLoad(smoke, cell) + imageLoad(smoke, cell - strideOf(ownPart)));
    return faceInRegion(c, ownPart) * (intervals * vec4(knots.yzw - knots.xyz, 0) + overOtherAxes(term, c) - lifted);
}
