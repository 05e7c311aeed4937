// Solves the coarsest level exactly, as a product with its inverse.
#define ROW 32
#include "grid.glsl"

OUT SCALARS result;
IN SCALARS residual;
layout(r32f) IN image2D inverse;
uniform int count;

Cell cellAt(int index) {
    Cell c;
    eachAxis(a) {
        c[a] = index % cells[a];
        index /= cells[a];
    }
    return c;
}

void main() {
    int row = int(gl_GlobalInvocationID.x);
    float sum = 0;
    Cell c = Cell(0);
    for (int column = 0; column < count; column++) {
        sum += imageLoad(inverse, ivec2(row, column)).x * scalarAt(residual, c);
        c.x++;
        eachAxis(a) if (a + 1 < DIM && c[a] == cells[a]) c += unit(a + 1) - cells[a] * unit(a);
    }
    if (row < count) imageStore(result, cellAt(row), vec4(sum));
}
