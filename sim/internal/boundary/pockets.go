package boundary

import "backdraft/shaders/gpu"

// mostPockets is how many parts of the fluid have their smoke counted apart. Any more share the counts of those.
const mostPockets = 16

// Sealed is the parts that obstacles seal the fluid in.
type Sealed struct {
	Count  int
	Labels *gpu.Field // of each cell's, or in an obstacle of the nearest fluid's; nil with only one
}

// Pockets finds them the first time that it is asked in each place of the boundary.
func (b *Boundary) Pockets() Sealed {
	if b.sealed.Count == 0 {
		b.sealed = b.findPockets()
	}
	return b.sealed
}

func (b *Boundary) findPockets() Sealed {
	if b.solid == nil && len(b.Obstacles) == 0 {
		return Sealed{Count: 1}
	}
	open, labels, count := b.Free, make([]float32, b.Cells.Count()), 0
	if b.Cut != nil {
		open = b.Cut.Open
	}
	var reached []int // cells whose label is 1 more than their pocket's
	spread := func(from int, crosses func(axis, face int) bool) {
		for ; from < len(reached); from++ {
			cell := reached[from]
			at := b.Cells.Place(cell)
			for axis := range b.Cells {
				b.EachEnd(cell, at, axis, func(_, face, next int) {
					if next >= 0 && labels[next] == 0 && crosses(axis, face) {
						labels[next], reached = labels[cell], append(reached, next)
					}
				})
			}
		}
	}
	for cell := range labels {
		if labels[cell] == 0 && (b.solid == nil || !b.solid[cell]) && (b.depths == nil || b.depths[cell] <= 0) {
			labels[cell], reached = float32(count%mostPockets+1), append(reached, cell)
			count++
			spread(len(reached)-1, func(axis, face int) bool { return open[axis][face] > 0 })
		}
	}
	if count < 2 {
		return Sealed{Count: 1}
	}
	spread(0, func(int, int) bool { return true })
	return Sealed{Count: min(count, mostPockets), Labels: b.now.Field(b.Cells, 1).Upload(labels)}
}
