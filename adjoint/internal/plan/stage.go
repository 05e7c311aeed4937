package plan

import (
	"math"
	"slices"

	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// margin is the cells that a model has beyond a side which the fluid crosses. The lattice's
// operators take a box's ends for walls, and this keeps those out of the tracers' reach.
const margin = 3

// stage is a model's cells: those over a region, and the margins around them.
type stage struct {
	region     Region
	covered    Region // by the box
	inner, box lattice.Box
	sides      [3][2]scene.SideKind
}

func newStage(s *scene.Scene, r Region, cells int) *stage {
	inner := r.cells(s.Domain, cells)
	st := &stage{region: r, covered: Region{slices.Clone(r.low), slices.Clone(r.high)}, inner: inner, box: slices.Clone(inner)}
	for axis, n := range inner {
		st.sides[axis] = [2]scene.SideKind{scene.Slip, scene.Slip}
		for end, reaches := range []bool{r.low[axis] == 0, r.high[axis] == 1} {
			if reaches {
				st.sides[axis][end] = s.Boundary.Side(axis, end == 1).Kind
			}
		}
		cell := (r.high[axis] - r.low[axis]) / float64(n)
		st.covered.low[axis] -= cell * float64(st.margin(axis, 0))
		st.covered.high[axis] += cell * float64(st.margin(axis, 1))
		st.box[axis] += st.margin(axis, 0) + st.margin(axis, 1)
	}
	return st
}

// crossed reports whether the fluid crosses any side of a scene's box.
func crossed(s *scene.Scene) bool {
	return slices.ContainsFunc([]scene.SideKind{scene.OpenSide, scene.Inflow, scene.Periodic}, func(kind scene.SideKind) bool {
		return s.Boundary.Has(kind, s.Domain.Dim())
	})
}

func (st *stage) margin(axis, end int) int {
	if kind := st.sides[axis][end]; kind == scene.Slip || kind == scene.NoSlip {
		return 0
	}
	return margin
}

func (st *stage) periodic(axis int) bool { return st.sides[axis][0] == scene.Periodic }

// leaks reports whether smoke can leave.
func (st *stage) leaks() bool {
	for axis, n := range st.box {
		if n > st.inner[axis] && !st.periodic(axis) {
			return true
		}
	}
	return false
}

// fraction is how far across the region a place in the box is.
func (st *stage) fraction(axis int, place float64) float64 {
	return (place - float64(st.margin(axis, 0))) / float64(st.inner[axis])
}

// wave returns the k'th factor along an axis of a potential that suits the sides: how many half waves it has across
// the region, and its phase as a cosine. One that turns the flow along the axis is zero on a wall and level at an
// open side, and any other is the reverse.
func (st *stage) wave(axis, k int, turns bool) (halves, phase float64) {
	if st.periodic(axis) {
		return float64((k + 1) / 2 * 2), float64(k%2) * math.Pi / 2
	}
	halves = float64(k)
	for end, kind := range st.sides[axis] {
		if zero := turns != (kind == scene.OpenSide); zero && end == 0 {
			halves, phase = halves+0.5, math.Pi/2
		} else if zero {
			halves += 0.5
		}
	}
	return halves, phase
}

// inside is the part of each face's surroundings that lies in the region.
func (st *stage) inside() lattice.Vectors {
	parts := st.box.Vectors()
	for cell, at := range st.box.All() {
		for component := range parts {
			part, place := 1.0, lattice.FacePlace(at, component)
			for axis, n := range st.inner {
				x := place[axis] - float64(st.margin(axis, 0))
				part *= min(max(min(x, float64(n)-x)+0.5, 0), 1)
			}
			parts[component][cell] = float32(part)
		}
	}
	return parts
}
