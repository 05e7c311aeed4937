package sim

import (
	"slices"

	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// half is a shade under 0.5, so that a wall one cell thick that straddles two cells fills both.
const half = 0.49

// SolidCells marks the cells that a scene's obstacles cover by half or more, or returns nil if there are none.
// On fewer cells than the scene's own it also keeps the walls that are too thin to do so.
func SolidCells(s *scene.Scene, cells []int) ([]bool, error) {
	cover, err := s.SolidOn(cells)
	if cover == nil {
		return nil, err
	}
	solid := make([]bool, len(cover.Data))
	for cell, v := range cover.Data {
		solid[cell] = v >= half
	}
	if cells[0] < s.Domain.Cells[0] {
		fine, err := s.SolidOn(s.Domain.Cells)
		if err != nil {
			return nil, err
		}
		box, room := lattice.Box(cells), clearance(cells, solid)
		for index, at := range lattice.Box(s.Domain.Cells).All() {
			cell := 0
			for axis, n := range cells {
				cell += (2*at[axis] + 1) * n / (2 * s.Domain.Cells[axis]) * box.Stride(axis)
			}
			solid[cell] = solid[cell] || fine.Data[index] >= half && room[cell] > 1
		}
	}
	if !slices.Contains(solid, true) {
		return nil, nil
	}
	return solid, nil
}

func openFaces(box lattice.Box, solid []bool) lattice.Vectors {
	open := box.Vectors()
	for axis := range box {
		stride := box.Stride(axis)
		for cell, at := range box.All() {
			if at[axis] > 0 && !solid[cell] && !solid[cell-stride] {
				open[axis][cell] = 1
			}
		}
	}
	return open
}

// clearance counts the cells to the nearest solid one, by the largest difference along any axis, up to 3.
func clearance(box lattice.Box, solid []bool) []float32 {
	distance := make([]float32, len(solid))
	for cell := range distance {
		if !solid[cell] {
			distance[cell] = 3
		}
	}
	for axis, n := range box {
		before, stride := slices.Clone(distance), box.Stride(axis)
		for cell, at := range box.All() {
			for d := max(-2, -at[axis]); d <= min(2, n-1-at[axis]); d++ {
				distance[cell] = min(distance[cell], max(before[cell+d*stride], float32(max(d, -d))))
			}
		}
	}
	return distance
}

// Pockets labels each fluid cell with the first cell of the part that obstacles seal it in, and each solid one
// with that of the nearest fluid cell, which it also returns.
func Pockets(box lattice.Box, solid []bool) (pocket, nearest []int) {
	n := box.Count()
	pocket, nearest = make([]int, n), make([]int, n)
	isSolid := func(cell int) bool { return solid != nil && solid[cell] }
	var fluid []int
	seen := make([]bool, n)
	for cell := range n {
		if !isSolid(cell) && !seen[cell] {
			pocket[cell], seen[cell] = cell, true
			flood(box, []int{cell}, seen, pocket, func(cell int) bool { return !isSolid(cell) })
		}
		if !isSolid(cell) {
			nearest[cell], fluid = cell, append(fluid, cell)
		}
	}
	flood(box, fluid, seen, nearest, isSolid)
	for cell := range pocket {
		pocket[cell] = pocket[nearest[cell]]
	}
	return pocket, nearest
}

// flood spreads the labels of some cells to all those that it may enter and has not seen, nearest first.
func flood(box lattice.Box, queue []int, seen []bool, labels []int, enter func(cell int) bool) {
	for ; len(queue) > 0; queue = queue[1:] {
		for axis, n := range box {
			for side := -1; side <= 1; side += 2 {
				stride := box.Stride(axis)
				at, next := queue[0]/stride%n+side, queue[0]+side*stride
				if at >= 0 && at < n && !seen[next] && enter(next) {
					seen[next], labels[next], queue = true, labels[queue[0]], append(queue, next)
				}
			}
		}
	}
}
