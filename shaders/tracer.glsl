// What the tracers' kernels share: see package tracer. Places are in cells from the box's corner, and are stored unwrapped.
#include "stack.glsl"

STACKED seeds;    // each tracer's first place, and the step of its birth
STACKED masses;   // its three colours, and their amount
STACKED path;     // [step][tracer]: its place, and the share of its mass that is left
STACKED pulls;    // likewise: a loss's derivative by that place, and by the logarithm of that share
STACKED schedule; // for each step: its interval, how far through that its middle is, and the tracers born by its start
uniform int tracers, steps;
uniform Vec low, high; // the sides that tracers wrap at, or are lost beyond
uniform Vec period;    // 0 along an axis that does not wrap

int entryOf(int tracer, int step) { return step * tracers + tracer; }
Vec wrapped(Vec place) { return place - period * floor((place - low) / max(period, 1.0)); }
Vec beyond(Vec place) { return wrapped(place) - clamp(wrapped(place), low, high); }

// Where a step samples the velocity: half a step on, going as the step before did. That is of second order, for one sample.
Vec halfway(Vec place, Vec before) { return wrapped(1.5 * place - 0.5 * before); }
