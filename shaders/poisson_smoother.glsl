// The two halves of a V-cycle on one level. Each thread takes a block of cells, two a side, since they share their neighbours.
// A place is a cell counted from that block's corner.
#pragma variant SPLIT 0 1
#include "poisson_levels.glsl"

Cell corner;

// What is known of the places from −2 to 3. The compiler cannot share loads from a field that is also
// written, so they are made once, here, and it drops those that go unused.
const int NEAR = DIM == 2 ? 36 : 216;
float nearResidual[NEAR], nearCorrection[NEAR];
int near(Cell place) { return total((place + 2) * Cell(ivec3(1, 6, 36))); }

// These are written out, as Mesa will not unroll loops this long.
#define eachInRow(work, y, z) for (int x = -2; x < 4; x++) { Cell place = Cell(ivec3(x, y, z)); work; }
#define eachInPlane(work, z) eachInRow(work, -2, z) eachInRow(work, -1, z) eachInRow(work, 0, z) eachInRow(work, 1, z) eachInRow(work, 2, z) eachInRow(work, 3, z)
#define alongAxis(a, value, place) \
    (weightBelow(corner + place, a) * value(place - unit(a)) + weightBelow(corner + place + unit(a), a) * value(place + unit(a)))
#if DIM == 2
#define eachNear(work) eachInPlane(work, 0)
#define around(value, place) (alongAxis(0, value, place) + alongAxis(1, value, place))
#define eachOfAColour(work) work(0); work(1)
#else
#define eachNear(work) eachInPlane(work, -2) eachInPlane(work, -1) eachInPlane(work, 0) eachInPlane(work, 1) eachInPlane(work, 2) eachInPlane(work, 3)
#define around(value, place) (alongAxis(0, value, place) + alongAxis(1, value, place) + alongAxis(2, value, place))
#define eachOfAColour(work) work(0); work(1); work(2); work(3)
#endif

// The places of the block's red cells (0) and black ones (1).
Cell coloured(int colour, int i) { return Cell(ivec3(i + (i >> 1) + colour, i, i >> 1) & 1); }

void moveTo(Cell cell) {
    corner = cell;
    eachNear(nearResidual[near(place)] = imageLoad(residuals, placeIn(level, corner + place)).x)
}

// The value that leaves no residual at a place, given the weighted sum around it.
float relaxed(Cell place, float sum) { return (sum + nearResidual[near(place)]) * inverseDiagonalAt(corner + place); }

// Where a wall splits a block, the lesser part moves to a block beside it.
#if SPLIT
layout(rgba32f) IN IMAGE splits; // each cell's move, and a bit for each cell around a block that moved to it: 8 an axis, 4 a side
Cell moveOf(Cell place) { return Cell(imageLoad(splits, placeIn(level, corner + place))); }
#else
Cell moveOf(Cell place) { return Cell(0); }
#endif

float firstRed(Cell place) { return relaxed(place, 0); }
float firstBlack(Cell place) { return relaxed(place, around(firstRed, place)); }
float leftAt(Cell place) { return around(firstBlack, place); }

// Down a level: one red-black sweep from zero, then the residual summed over the block.
// The sweep is not stored, as ascend redoes it for less. It leaves no residual in black cells.
void descend(Cell block, Level coarse) {
    moveTo(2 * block);
    float sum = 0;
#define add(i) sum += float(moveOf(coloured(0, i)) == Cell(0)) * leftAt(coloured(0, i))
    eachOfAColour(add);
#if SPLIT
    for (int bits = within(block, coarse.cells) ? int(imageLoad(splits, coarse.origin + block).w) : 0; bits != 0; bits &= bits - 1) {
        int bit = findLSB(bits), a = bit >> 3;
        moveTo(2 * block + ((bit & 4) != 0 ? 2 : -1) * unit(a) + (bit & 1) * unit((a + 1) % DIM) + (bit >> 1 & 1) * unit((a + 2) % DIM));
        sum += leftAt(Cell(0));
    }
#endif
    imageStore(residuals, storedIf(within(block, coarse.cells), coarse.origin + block), vec4(sum));
}

float corrected(Cell place) { return relaxed(place, 0) + nearCorrection[near(SPLIT == 1 ? place : place >> 1)]; }
float black(Cell place) { return relaxed(place, around(corrected, place)); }
float red(Cell place) { return relaxed(place, around(black, place)); }

void correct(Cell place, float value) {
    imageStore(corrections, storedIf(within(corner + place, level.cells), level.origin + corner + place), vec4(value));
}

// A red cell's share of the correction's energy, which is all that of its faces, since each face has one red cell.
float energyAlong(int a, Cell place, float value) {
    float below = value - black(place - unit(a)), above = value - black(place + unit(a));
    return weightBelow(corner + place, a) * below * below + weightBelow(corner + place + unit(a), a) * above * above;
}

// Up a level: adds the coarse correction to the first sweep, and then relaxes black cells and red ones in turn.
// Working out the black cells around a block again costs less than a second pass.
// It returns the block's share of CG's two products. The smoother leaves out open sides and some periodic ones, so they hold only with none.
vec2 ascend(Cell block, Level coarse) {
    moveTo(2 * block);
    eachNear(nearCorrection[near(place)] = imageLoad(corrections, placeIn(coarse, block + (SPLIT == 1 ? (place >> 1) + moveOf(place) : place))).x)
    vec2 values[1 << (DIM - 1)], products = vec2(0);
#define find(i) values[i] = vec2(red(coloured(0, i)), black(coloured(1, i)))
#define multiply(i) products += vec2(dot(values[i], vec2(nearResidual[near(coloured(0, i))], nearResidual[near(coloured(1, i))])), \
    energyAlong(0, coloured(0, i), values[i].x) + energyAlong(1, coloured(0, i), values[i].x) + (DIM == 3 ? energyAlong(DIM - 1, coloured(0, i), values[i].x) : 0))
#define store(i) correct(coloured(0, i), values[i].x); correct(coloured(1, i), values[i].y)
    eachOfAColour(find);
    eachOfAColour(multiply);
    eachOfAColour(store);
    return within(block, coarse.cells) ? products : vec2(0);
}
