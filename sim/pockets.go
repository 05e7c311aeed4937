package sim

import (
	"backdraft/shaders/gpu"
)

// mostPockets is how many parts of the fluid have their smoke counted apart. Any more share the counts of those.
const mostPockets = 16

// pockets is the parts that obstacles seal the fluid in.
type pockets struct {
	count  int
	labels *gpu.Field // of each cell's, or in an obstacle of the nearest fluid's; nil with only one
}

// pockets finds them the first time that it is asked in each place of the boundary.
func (b *Boundary) pockets() pockets {
	if b.sealed.count == 0 {
		b.sealed = b.findPockets()
	}
	return b.sealed
}

func (b *Boundary) findPockets() pockets {
	if b.solid == nil && len(b.obstacles) == 0 {
		return pockets{count: 1}
	}
	open, labels, count := b.free, make([]float32, b.Cells.Count()), 0
	if b.cut != nil {
		open = b.cut.Open
	}
	var reached []int // cells whose label is 1 more than their pocket's
	spread := func(from int, crosses func(axis, face int) bool) {
		for ; from < len(reached); from++ {
			cell := reached[from]
			at := b.Cells.Place(cell)
			for axis := range b.Cells {
				b.eachEnd(cell, at, axis, func(_, face, next int) {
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
		return pockets{count: 1}
	}
	spread(0, func(int, int) bool { return true })
	return pockets{count: min(count, mostPockets), labels: b.now.Field(b.Cells, 1).Upload(labels)}
}
