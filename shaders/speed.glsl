// These are the bits of floats, which sort as the floats do.
layout(std430) buffer Speed {
    uint present, highest; // cells a step, in the present substep and in any so far
    uint longestMove;      // in cells, in any substep so far
    uint demand, growth;   // see speed_demand.comp
};
