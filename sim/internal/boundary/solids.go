package boundary

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/internal/body"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// half is a shade under 0.5, so that a wall one cell thick that straddles two cells fills both.
const half = 0.49

// SolidCells marks the cells that a scene's stepped obstacles cover by half or more, or returns nil if there are none.
// It also keeps the walls that are too thin to do so.
func SolidCells(s *scene.Scene, cells []int) ([]bool, error) {
	cover, err := SteppedCover(s, cells)
	if cover == nil {
		return nil, err
	}
	box, solid := lattice.Box(cells), make([]bool, len(cover.Data))
	grid := body.Grid{Cells: box, Periodic: s.Boundary.Periodic(len(box))}
	for cell, at := range box.All() {
		solid[cell] = cover.Data[cell] >= half || cells[0] >= s.Domain.Cells[0] && onThinWall(grid, cover.Data, at)
	}
	if cells[0] < s.Domain.Cells[0] {
		fine, err := SolidCells(s, s.Domain.Cells)
		if fine == nil {
			return nil, err
		}
		room := clearance(grid, solid)
		for index, at := range lattice.Box(s.Domain.Cells).All() {
			cell := 0
			for axis, n := range cells {
				cell += (2*at[axis] + 1) * n / (2 * s.Domain.Cells[axis]) * box.Stride(axis)
			}
			solid[cell] = solid[cell] || fine[index] && room[cell] > 1
		}
	}
	if !slices.Contains(solid, true) {
		return nil, nil
	}
	return solid, nil
}

// BlockedCells is SolidCells for every obstacle that stands still, whatever its surface.
func BlockedCells(s *scene.Scene, cells []int) ([]bool, error) {
	if _, err := s.SolidOn(cells); err != nil { // Its errors have the obstacles' own numbers.
		return nil, err
	}
	still := *s
	still.Obstacles = slices.DeleteFunc(slices.Clone(s.Obstacles), func(o scene.Shape) bool { return len(o.Body.Path) > 1 || o.Moves() })
	for i := range still.Obstacles {
		still.Obstacles[i].Body.Surface = scene.Stepped
	}
	return SolidCells(&still, cells)
}

// SteppedCover is nil with no stepped obstacles.
func SteppedCover(s *scene.Scene, cells []int) (*array.Array, error) {
	if _, err := s.SolidOn(cells); err != nil { // Its errors have the obstacles' own numbers.
		return nil, err
	}
	stepped := *s
	stepped.Obstacles = slices.DeleteFunc(slices.Clone(s.Obstacles), func(o scene.Shape) bool { return o.Body.Surface != scene.Stepped })
	return stepped.SolidOn(cells)
}

// onThinWall reports whether a cell is the most covered across a wall that fills no cell there, and that goes on all round it.
func onThinWall(g body.Grid, cover []float32, at [3]int) bool {
	const faintest = 0.02
	box := g.Cells
	coverAt := func(at [3]int, axis, by int, beyond float32) float32 {
		at[axis] += by
		if cell, inside := g.Index(box, at); inside {
			return cover[cell]
		}
		return beyond
	}
	own := coverAt(at, 0, 0, 0)
	for across := 0; across < len(box) && own > faintest; across++ {
		if coverAt(at, across, -1, 1) >= own || coverAt(at, across, 1, 1) > own || 4*max(coverAt(at, across, -2, 0), coverAt(at, across, 2, 0)) > own {
			continue
		}
		goesOn := true
		for i := range 2 * len(box) {
			next := at
			next[i/2] += 2*(i%2) - 1
			goesOn = goesOn && (i/2 == across || max(coverAt(next, across, -1, 1), coverAt(next, across, 0, 1), coverAt(next, across, 1, 1)) > faintest)
		}
		if goesOn {
			return true
		}
	}
	return false
}

// clearance counts the cells to the nearest solid one, by the largest difference along any axis, up to 3.
func clearance(g body.Grid, solid []bool) []float32 {
	distance := make([]float32, len(solid))
	for cell := range distance {
		if !solid[cell] {
			distance[cell] = 3
		}
	}
	for axis, n := range g.Cells {
		before, stride := slices.Clone(distance), g.Cells.Stride(axis)
		for cell, at := range g.Cells.All() {
			for d := -2; d <= 2; d++ {
				to := at[axis] + d
				if g.Periodic[axis] {
					to = (to + 2*n) % n
				}
				if to >= 0 && to < n {
					distance[cell] = min(distance[cell], max(before[cell+(to-at[axis])*stride], float32(max(d, -d))))
				}
			}
		}
	}
	return distance
}

// PeriodicPockets is sim.Pockets in a box that wraps round along some axes.
func PeriodicPockets(box lattice.Box, solid []bool, periodic [3]bool) (pocket, nearest []int) {
	n, grid := box.Count(), body.Grid{Cells: box, Periodic: periodic}
	pocket, nearest = make([]int, n), make([]int, n)
	isSolid := func(cell int) bool { return solid != nil && solid[cell] }
	var fluid []int
	seen := make([]bool, n)
	for cell := range n {
		if !isSolid(cell) && !seen[cell] {
			pocket[cell], seen[cell] = cell, true
			flood(grid, []int{cell}, seen, pocket, func(cell int) bool { return !isSolid(cell) })
		}
		if !isSolid(cell) {
			nearest[cell], fluid = cell, append(fluid, cell)
		}
	}
	flood(grid, fluid, seen, nearest, isSolid)
	for cell := range pocket {
		pocket[cell] = pocket[nearest[cell]]
	}
	return pocket, nearest
}

// flood spreads the labels of some cells to all those that it may enter and has not seen, nearest first.
func flood(g body.Grid, queue []int, seen []bool, labels []int, enter func(cell int) bool) {
	for ; len(queue) > 0; queue = queue[1:] {
		for axis, n := range g.Cells {
			for side := -1; side <= 1; side += 2 {
				stride := g.Cells.Stride(axis)
				from := queue[0] / stride % n
				at := from + side
				if g.Periodic[axis] {
					at = (at + n) % n
				}
				if next := queue[0] + (at-from)*stride; at >= 0 && at < n && !seen[next] && enter(next) {
					seen[next], labels[next], queue = true, labels[queue[0]], append(queue, next)
				}
			}
		}
	}
}
