// Which coarse cell a cell belongs to. Where a wall splits a block, the lesser part joins a block beside it.
#pragma variant SPLIT 0 1

#if SPLIT
IN VECTORS moves;
Cell blockOf(Cell c) { return (c >> 1) + Cell(vectorAt(moves, c)); }
#else
Cell blockOf(Cell c) { return c >> 1; }
#endif
