// Cells a step, in the present step and in any so far. They are the bits of floats, which sort as the floats do.
layout(std430) buffer Speed { uint present, highest; };
