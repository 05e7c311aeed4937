// Which coarse cell a cell belongs to, given its place from the corner of this thread's block.
// Where a wall splits a block, the lesser part joins a block beside it.
#pragma variant SPLIT 0 1

#if SPLIT
IN VECTORS moves;
Cell blockOf(Cell place) { return here() + (place >> 1) + Cell(vectorAt(moves, 2 * here() + place)); }
#else
Cell blockOf(Cell place) { return here() + (place >> 1); }
#endif
