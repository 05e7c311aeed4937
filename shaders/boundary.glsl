// All that a kernel knows of the box's sides and of stepped obstacles. SIDES is 0 in a box of slip walls,
// where the compiler drops the other cases, and 2 if an axis is periodic.
//
// A field on faces has one more layer along each axis whose upper side the fluid can cross, to hold that side's faces.
// On a wall they are zero, which is what a load from beyond a field gives. On a periodic axis every load wraps.
// A point is a cell and an offset from its centre, which keeps small moves exact.
#include "grid.glsl"
#pragma variant SIDES 0 1 2
#pragma variant SOLID 0 1

const int SLIP = 0, NO_SLIP = 1, INFLOW = 2, OPEN = 3, PERIODIC = 4;
const int FAR = 1 << 20;

#if SIDES
uniform Cell lowSides, highSides;
uniform vec4 left, right, bottom, top, back, front; // each side's velocity, and a bit for each axis across which it is a parabola
#else
const Cell lowSides = Cell(SLIP), highSides = Cell(SLIP);
#endif

Cell are(Cell sides, int kind) { return Cell(equal(sides, Cell(kind))); }
Cell crossable(Cell sides) { return are(sides, INFLOW) + are(sides, OPEN); }

#if SIDES == 2
Cell periodic() { return are(lowSides, PERIODIC); }
Cell wrappedIn(Cell counts, Cell c) { return c - periodic() * counts * Cell(floor((Vec(c) + 0.5) / Vec(counts))); }
#undef texelAt
#define texelAt(field, c) imageLoad(field, wrappedIn(cells, c))
#else
Cell periodic() { return Cell(0); }
Cell wrappedIn(Cell counts, Cell c) { return c; }
#endif

// The cells and faces that a load can reach.
Cell firstCell() { return -FAR * periodic(); }
Cell lastCell() { return cells - 1 + FAR * periodic(); }
Cell lastFace() { return lastCell() + crossable(highSides); }
Cell confined(Cell c) { return clamp(c, firstCell(), lastCell()); }
Cell cellOf(Cell c, Vec offset) { return confined(c + Cell(floor(offset + 0.5))); }

// Holds a point back from the lower and upper sides by a margin.
Vec heldBack(Cell c, Vec offset, Vec low, Vec high) { return clamp(offset, low - 0.5 + Vec(firstCell() - c), Vec(lastCell() + 1 - c) - 0.5001 - high); }
Vec withinWalls(Cell c, Vec offset) { return heldBack(c, offset, Vec(-FAR * crossable(lowSides)), Vec(-FAR * crossable(highSides))); }

// A point that has crossed a side samples the side itself, or the centres of the cells along it.
Vec withinBox(Cell c, Vec offset) { return SIDES == 0 ? offset : heldBack(c, offset, Vec(0), Vec(0)); }
Vec onCentres(Cell c, Vec offset) { return SIDES == 0 ? offset : heldBack(c, offset, 0.5 * Vec(crossable(lowSides)), 0.4999 * Vec(crossable(highSides))); }

// The part of a moved cell that lies beyond the lower or the upper side of each axis.
Vec partBelow(Cell c, Vec offset) { return Vec(crossable(lowSides)) * clamp(-Vec(c) - offset, 0.0, 1.0); }
Vec partAbove(Cell c, Vec offset) { return Vec(crossable(highSides)) * clamp(Vec(c + 1 - cells) + offset, 0.0, 1.0); }
float partInside(Cell c, Vec offset) {
    Vec part = 1 - partBelow(c, offset) - partAbove(c, offset);
    return part.x * part.y * (DIM == 3 ? part[DIM - 1] : 1.0);
}

// A face on an open side has a cell on one side only, so its differences are those of the next face in.
Cell innerFace(Cell face, int a) {
    return face + unit(a) * (are(lowSides, OPEN) * Cell(equal(face, Cell(0))) - are(highSides, OPEN) * Cell(equal(face, cells)));
}

// Such a face stands for half a cell, and nothing diffuses out through it. Side is −1 or 1.
float faceExtent(Cell face, int a) { return innerFace(face, a) == face ? 1.0 : 0.5; }
float alongWeight(Cell face, int a, int side) { return float(1 + side * (innerFace(face, a) - face)[a]); }

// Beyond a slip wall a field is its own mirror image. Beyond any other side its components along that side go on in a straight line.
bool runsStraight(Cell c, int a) { return c[a] == firstCell()[a] && lowSides[a] != SLIP || c[a] == lastCell()[a] && highSides[a] != SLIP; }

// Moves the weight of a cell beyond a side onto the cells within, for three cells about `own` on each axis,
// and for the component along that axis or the others.
Vec[3] foldedAtSides(Vec w[3], Cell own, bool along) {
    Vec low = Vec(equal(own, firstCell())) * w[0], high = Vec(equal(own, lastCell())) * w[2];
    Vec straightLow = Vec(along ? crossable(lowSides) : 1 - are(lowSides, SLIP));
    Vec straightHigh = Vec(along ? crossable(highSides) : 1 - are(highSides, SLIP));
    float flip = along ? 2 : 0;
    return Vec[3](w[0] + low * (straightLow * (1 + flip) - flip) - high * straightHigh, w[1],
                  w[2] + high * (straightHigh * (1 + flip) - flip) - low * straightLow);
}

// The same for three faces from `base` on, whose values go on in a straight line through the side's own.
Vec[3] foldedOnFaces(Vec w[3], Cell base) {
    Vec low = Vec(lessThan(base, firstCell())) * w[0], high = Vec(equal(base, lastCell())) * w[2];
    return Vec[3](w[0] - high + (SIDES == 0 ? -low : low),
                  Vec(lessThan(base, lastFace())) * (SIDES == 0 ? w[1] : w[1] + 2 * high),
                  Vec(lessThan(base + 1, lastFace())) * w[2] - low);
}

// The part of a moved face's own volume that lies beyond an open side across its axis. It is negative on that side itself, where the face has moved in.
float partBeyond(Cell face, int a, float offset) {
    float extent = faceExtent(face, a), least = extent - 1;
    float below = are(lowSides, OPEN)[a] * clamp((extent - 0.5 - face[a] - offset) / extent, face[a] == 0 ? 2 * least : 0.0, 1.0);
    return below + are(highSides, OPEN)[a] * clamp((extent - 0.5 + face[a] - cells[a] + offset) / extent, face[a] == cells[a] ? 2 * least : 0.0, 1.0);
}

#if SIDES
bool dragsBeyond(Cell c, int a) {
    int kind = c[a] < firstCell()[a] ? lowSides[a] : c[a] > lastCell()[a] ? highSides[a] : SLIP;
    return kind == NO_SLIP || kind == INFLOW;
}

// The velocity of the lower (−1) or upper (1) side of an axis, beside a cell. On an open side it is that of the fluid outside.
Vec sideVelocity(Cell c, int a, int side) {
    vec4 given = side < 0 ? (a == 0 ? left : a == 1 ? bottom : back) : (a == 0 ? right : a == 1 ? top : front);
    Vec across = (Vec(clamped(c)) + 0.5) / Vec(cells), velocity = Vec(given);
    eachAxis(b) velocity *= (int(given.w) >> b & 1) == 1 ? 6 * across[b] * (1 - across[b]) : 1.0;
    return velocity;
}
#endif

#if SOLID
// Cells to the nearest solid one, by the largest difference along any axis: 0 in a solid, and at most 3.
IN SCALARS clearance;

bool fluid(Cell c) { return scalarAt(clearance, c) > 0; }
bool nearSolid(Cell c, int cellsAway) { return scalarAt(clearance, c) < cellsAway; }
bool open(Cell c, int axis) { return fluid(c) && fluid(c - unit(axis)); }

// Moves a point by a cell at most at a time and an axis at a time, so that it slides along solids and crosses none.
Vec moved(Cell c, Vec offset, Vec by) {
    float longest = 0;
    eachAxis(a) longest = max(longest, abs(by[a]));
    float hops = clamp(ceil(longest), 1.0, 16.0);
    Vec hop = clamp(by / hops, -1.0, 1.0);
    for (int i = clamp(int(hops), 1, 16); i > 0; i--) {
        eachAxis(a) {
            Vec next = withinWalls(c, offset + hop[a] * Vec(unit(a)));
            offset[a] = fluid(cellOf(c, next)) ? next[a] : floor(offset[a] + 0.5) + 0.499 * sign(hop[a]);
        }
    }
    return fluid(c) ? offset : Vec(0);
}

// Beside a solid, a field is its value in the point's cell plus a slope along each axis toward an open neighbour.
#define besideSolid(result, load, field, c, offset) { \
    Cell own = cellOf(c, offset); \
    Vec rest = offset - Vec(own - c); \
    result = load(field, own); \
    eachAxis(n) { \
        Cell next = own + (rest[n] < 0 ? -unit(n) : unit(n)); \
        result += (fluid(next) ? abs(rest[n]) : 0.0) * (load(field, next) - load(field, own)); \
    } \
}
#else
bool fluid(Cell c) { return all(greaterThanEqual(c, firstCell())) && all(lessThanEqual(c, lastCell())); }
bool nearSolid(Cell c, int cellsAway) { return false; }
bool open(Cell c, int axis) { return c[axis] > firstCell()[axis] && fluid(c); }
Vec moved(Cell c, Vec offset, Vec by) { return withinWalls(c, offset + by); }
#endif

// A face is open if it has fluid on both sides. The fluid moves those, and the faces of an open side.
bool moves(Cell face, int axis) { return open(innerFace(face, axis), axis); }
