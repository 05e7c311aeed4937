// Down from a level too large for one work group.
#include "poisson_smoother.glsl"

void main() {
    level = levelAt(depth, stiffness);
    descend(here(), levelAt(depth + 1, 0.0));
}
