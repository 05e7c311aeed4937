// What one work group can do alone, with barriers in place of dispatches: the V-cycle from a level down,
// and from the finest level whole iterations of CG, until they converge. It leaves the last step to poisson_update.
#pragma variant ROW 512 256
#define SHARED coherent
#include "poisson_search.glsl"
#include "poisson_smoother.glsl"
#include "poisson_step.glsl"

layout(r32f) IN image2D inverse; // of the coarsest level
uniform int deepest;             // that level's depth
uniform float stiffening;        // from one level to the next
uniform int rounds;              // the most iterations to take, or 0 for a V-cycle alone
uniform bool first;

int countOf(Cell counts) { return counts.x * counts.y * (DIM == 3 ? counts[DIM - 1] : 1); }

// An index past the last gives a cell beyond the grid. Floats are exact enough, and divide far faster.
Cell cellAt(int index, Cell counts) {
    int row = int((index + 0.5) / counts.x), layer = DIM == 3 ? int((row + 0.5) / counts.y) : 0;
    return Cell(ivec3(index - row * counts.x, row - layer * counts.y, layer));
}

// Shares out some cells. These loops test at their ends, as llvmpipe would run one that tests first once more for nothing.
#define share(counts, work) { \
    int start = 0; \
    do { \
        Cell c = cellAt(start + int(gl_LocalInvocationID.x), counts); \
        work; \
        start += ROW; \
    } while (start < countOf(counts)); \
}

// Solves the coarsest level exactly, as a product with its inverse.
void solveBottom() {
    int row = int(gl_LocalInvocationID.x), count = countOf(level.cells);
    float sum = 0;
    Cell c = Cell(0);
    for (int column = row < count ? 0 : count; column < count; column++) {
        sum += imageLoad(inverse, ivec2(row, column)).x * imageLoad(residuals, level.origin + c).x;
        c.x++;
        eachAxis(a) if (a + 1 < DIM && c[a] == level.cells[a]) c += unit(a + 1) - level.cells[a] * unit(a);
    }
    imageStore(corrections, storedIf(row < count, level.origin + cellAt(row, level.cells)), vec4(sum));
}

// Returns the products of the level that it began on.
vec2 cycle() {
    vec2 products;
    int d = depth;
    level = levelAt(d, stiffness);
    do {
        Level coarse = levelAt(++d, level.stiffness * stiffening);
        share(coarse.cells, descend(c, coarse))
        synchronise();
        level = coarse;
    } while (d < deepest);
    solveBottom();
    synchronise();
    do {
        Level coarse = level;
        level = levelAt(--d, coarse.stiffness / stiffening);
        products = vec2(0);
        share(coarse.cells, products += ascend(c, coarse))
        synchronise();
    } while (d > depth);
    return products;
}

void main() {
    int made = 0;
    do {
        vec2 products = cycle();
        if (rounds == 0) break;
#if SIDES
        products = vec2(0);
        share(cells, products += productsAt(c))
#endif
        chooseStep(products, first && made == 0);
        vec3 found = chosen;
        if (found.z == 0) break;
        share(cells, update(c, found.x, found.y))
        synchronise();
    } while (++made < rounds);
}
