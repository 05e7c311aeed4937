// For a kernel that does so little at a cell that starting a thread costs a processor as much. It includes this first, and has atCell in place of main.
// In 2D a thread then takes STACK cells in a column, which also share their loads. A GPU keeps to 1, as it wants all the threads that it can get.
#pragma variant STACK 1 4
#include "grid.glsl"

void atCell();

void main() {
    atCell();
#if STACK == 4
    turn = 1;
    atCell();
    turn = 2;
    atCell();
    turn = 3;
    atCell();
#endif
}
