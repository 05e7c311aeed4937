package plan

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/tracer"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// margin is the cells that a model has beyond a side which the fluid crosses. The lattice's
// operators take a box's ends for walls, and this keeps those out of the tracers' reach.
const margin = 3

// layout is a model's cells: those over a region, and the margins around them.
type layout struct {
	region     Region
	covered    Region // by the box
	inner, box lattice.Box
	sides      [3][2]scene.SideKind
}

func newLayout(s *scene.Scene, r Region, cells int) *layout {
	inner := r.cells(s.Domain, cells)
	lay := &layout{region: r, covered: Region{slices.Clone(r.low), slices.Clone(r.high)}, inner: inner, box: slices.Clone(inner)}
	for axis, n := range inner {
		lay.sides[axis] = [2]scene.SideKind{scene.Slip, scene.Slip}
		for end, reaches := range []bool{r.low[axis] == 0, r.high[axis] == 1} {
			if reaches {
				lay.sides[axis][end] = s.Boundary.Side(axis, end == 1).Kind
			}
		}
		cell := (r.high[axis] - r.low[axis]) / float64(n)
		lay.covered.low[axis] -= cell * float64(lay.margin(axis, 0))
		lay.covered.high[axis] += cell * float64(lay.margin(axis, 1))
		lay.box[axis] += lay.margin(axis, 0) + lay.margin(axis, 1)
	}
	return lay
}

// crossed reports whether the fluid crosses any side of a scene's box.
func crossed(s *scene.Scene) bool {
	return slices.ContainsFunc([]scene.SideKind{scene.OpenSide, scene.Inflow, scene.Periodic}, func(kind scene.SideKind) bool {
		return s.Boundary.Has(kind, s.Domain.Dim())
	})
}

func (lay *layout) margin(axis, end int) int {
	if kind := lay.sides[axis][end]; kind == scene.Slip || kind == scene.NoSlip {
		return 0
	}
	return margin
}

func (lay *layout) periodic(axis int) bool { return lay.sides[axis][0] == scene.Periodic }

// leaks reports whether smoke can leave.
func (lay *layout) leaks() bool {
	for axis, n := range lay.box {
		if n > lay.inner[axis] && !lay.periodic(axis) {
			return true
		}
	}
	return false
}

// fraction is how far across the region a place in the box is.
func (lay *layout) fraction(axis int, place float64) float64 {
	return (place - float64(lay.margin(axis, 0))) / float64(lay.inner[axis])
}

// wave returns the k'th factor along an axis of a potential that suits the sides: how many half waves it has across
// the region, and its phase as a cosine. One that turns the flow along the axis is zero on a wall and level at an
// open side, and any other is the reverse.
func (lay *layout) wave(axis, k int, turns bool) (halves, phase float64) {
	if lay.periodic(axis) {
		return float64((k + 1) / 2 * 2), float64(k%2) * math.Pi / 2
	}
	halves = float64(k)
	for end, kind := range lay.sides[axis] {
		if zero := turns != (kind == scene.OpenSide); zero && end == 0 {
			halves, phase = halves+0.5, math.Pi/2
		} else if zero {
			halves += 0.5
		}
	}
	return halves, phase
}

// space is the layout as tracers know it.
func (lay *layout) space() tracer.Space {
	space := tracer.Space{Box: lay.box}
	for axis, n := range lay.inner {
		space.Low[axis], space.High[axis] = float64(lay.margin(axis, 0)), float64(lay.margin(axis, 0)+n)
		space.Periodic[axis] = lay.periodic(axis)
	}
	return space
}

// cellsOver lays a box of cells over the region.
func (lay *layout) cellsOver(box lattice.Box) tracer.Cells {
	cells := tracer.Cells{Box: box, Origin: lay.space().Low}
	for axis, n := range box {
		cells.Zoom[axis] = float64(n) / float64(lay.inner[axis])
	}
	return cells
}

// samplers maps each component of a velocity to what tracers would feel of it on the faces of cells over the whole domain.
func (lay *layout) samplers(domain lattice.Box) []lattice.Separable {
	samplers, r := make([]lattice.Separable, len(domain)), lay.covered
	for component := range samplers {
		for axis, n := range lay.box {
			samplers[component] = append(samplers[component], lattice.NewMatrix(domain[axis], n, func(row, column int) float64 {
				place := lattice.FacePlace([3]int{row, row, row}, component)[axis] / float64(domain[axis])
				return tracer.Weight((place-r.low[axis])/(r.high[axis]-r.low[axis])*float64(n), column, n, axis == component)
			}))
		}
	}
	return samplers
}
