// Hands what the limiter cut from each cell to the edge of the smoke beside it. Without this a slow
// edge would lag: the part of its motion that shows as a ripple would be thrown away.
#define WINDOWED
#include "light.glsl"
#include "boundary.glsl"
#include "channels.glsl"

OUT VALUES result;
IN VALUES limited;
IN VALUES excess;
uniform vec4 least, most;

Value room(Cell c) {
    Value v = valueAt(limited, c);
    return (v - Value(least)) * (Value(most) - v) / max(Value(most - least), 1e-20) * float(fluid(c));
}

Value rate(Cell c) {
    Value around = Value(1e-12);
    eachAxis(a) around += room(c - unit(a)) + room(c + unit(a));
    return clamp(valueAt(excess, c) / around, -3.0, 3.0);
}

void atCell() {
    Cell c = here();
    Value rates = Value(0);
    eachAxis(a) rates += rate(c - unit(a)) + rate(c + unit(a));
    imageStore(result, c, widen(clamp(valueAt(limited, c) + rates * room(c), Value(least), Value(most))));
}
