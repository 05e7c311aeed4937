// Samples a stack of staggered velocities as velocity.glsl does one: each component is a quadratic B-spline along its own axis,
// and linear across. The box's ends are mirrors. A texel holds four knots in time, and its last is the next one's first.
#include "tracer.glsl"

STACKED knots;

struct Stencil {
    ivec3 faces;          // the indices of three along the axis, at the lower corner across it
    vec3 weights, slopes; // of those
    vec2 across, moves;   // how far toward the upper corner along each other axis, and the slope of that
};

Stencil stencilAt(Vec place, int axis) {
    Vec own = Vec(unit(axis)), second = Vec(unit(nextAxis(axis))), third = 1.0 - own - second;
    Vec centred = clamp(place - 0.5, Vec(0), Vec(cells - 1));
    Cell corner = clamp(Cell(centred), Cell(0), cells - 2);
    Vec across = centred - Vec(corner), moves = Vec(equal(centred, place - 0.5));
    int count = total(cells * unit(axis));
    float along = clamp(dot(place, own), 0.0, float(count)) + 0.5, f = fract(along);
    ivec3 faces = int(along) + ivec3(-1, 0, 1), mirrored = count - abs(count - abs(faces));
    vec3 signs = vec3(sign(mirrored) * sign(count - mirrored)) * (2.0 * vec3(equal(faces, mirrored)) - 1.0);
    return Stencil(indexOf(corner * (1 - unit(axis))) + strideOf(axis) * clamp(mirrored, 0, count - 1),
                   signs * vec3(0.5 * (1.0 - f) * (1.0 - f), 0.5 + f * (1.0 - f), 0.5 * f * f), signs * vec3(f - 1.0, 1.0 - 2.0 * f, f),
                   vec2(dot(across, second), dot(across, third)), vec2(dot(moves, second), dot(moves, third)));
}

vec3 lineAt(ivec3 faces, vec4 blend) {
    return vec3(dot(imageLoad(knots, faces.x), blend), dot(imageLoad(knots, faces.y), blend), dot(imageLoad(knots, faces.z), blend));
}

// The gradient of one component of a step's move, and in w that component.
vec4 moveAlong(int axis, Vec place, vec4 when) {
    int group = int((when.x + 0.5) / 3.0), slot = int(when.x) - 3 * group, second = nextAxis(axis), third = nextAxis(second);
    vec4 blend = mix(lane(slot), lane(slot + 1), when.y) / float(steps);
    Stencil s = stencilAt(place, axis);
    ivec3 faces = s.faces + layerAt(group, axis, DIM);
    vec3 near = lineAt(faces, blend), rise = lineAt(faces + strideOf(second), blend) - near, line = near + s.across.x * rise;
    Vec gradient = Vec(0);
#if DIM == 3
    vec3 deep = lineAt(faces + strideOf(third), blend), deepRise = lineAt(faces + strideOf(third) + strideOf(second), blend) - deep;
    vec3 inward = deep + s.across.x * deepRise - line;
    line += s.across.y * inward;
    rise = mix(rise, deepRise, s.across.y);
    gradient = s.moves.y * dot(s.weights, inward) * Vec(unit(third));
#endif
    gradient += dot(s.slopes, line) * Vec(unit(axis)) + s.moves.x * dot(s.weights, rise) * Vec(unit(second));
    return vec4(texel(gradient).xyz, dot(s.weights, line));
}
