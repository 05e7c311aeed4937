// Up to a level too large for one work group.
#include "poisson_smoother.glsl"

void main() {
    level = levelAt(depth, stiffness);
    ascend(here(), levelAt(depth + 1, 0.0));
}
