// The residual that a guessed potential leaves in a velocity, and the sum of the velocity's squares.
#pragma variant DRIVEN 0 1
#include "strip.glsl"
#include "boundary.glsl"
#include "poisson.glsl"

IN VECTORS velocity;
IN SCALARS potential;
IN SCALARS displaced; // into each cell, by inflows and moving bodies
layout(std430) writeonly buffer Scales { float scales[]; };

void main() {
    float squares = 0;
    eachInStrip(c) {
        float inflow = 0, own = scalarAt(potential, c);
#if DRIVEN
        inflow = scalarAt(displaced, c);
#endif
        eachAxis(a) {
            float lower = vectorAt(velocity, c)[a], upper = vectorAt(velocity, c + unit(a))[a];
            inflow += lowerWeight(c, a) * (faceExtent(c, a) * lower - (own - scalarAt(potential, c - unit(a))));
            inflow -= upperWeight(c, a) * (faceExtent(c + unit(a), a) * upper - (scalarAt(potential, c + unit(a)) - own));
            squares += lowerWeight(c, a) * lower * lower;
        }
        imageStore(residuals, storedIf(c.x < cells.x, c), vec4(inflow));
    }
    if (here().x < cells.x) scales[stripIndex()] = squares;
}
