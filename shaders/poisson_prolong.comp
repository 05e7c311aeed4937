// Up to a level too large for one work group.
#include "poisson_smoother.glsl"

OUT PAIRS blockProducts; // The finest level is the last to write them.

void main() {
    level = levelAt(depth, stiffness);
    imageStore(blockProducts, here(), ascend(here(), levelAt(depth + 1, 0.0)).xyxy);
}
