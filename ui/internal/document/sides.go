package document

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim/scene"
)

// SideName names a side by its slot's index.
func SideName(index int) string {
	return [...]string{"left", "right", "bottom", "top", "back", "front"}[index]
}

// SideOf returns a side by its slot's index. Its velocity is the caller's own.
func SideOf(s *scene.Scene, index int) scene.Side {
	side := s.Boundary.Side(index/2, index%2 == 1)
	side.Velocity = slices.Clone(side.Velocity)
	return side
}

// PutSide replaces a side.
func PutSide(s *scene.Scene, index int, side scene.Side) { s.Boundary.Set(index/2, index%2 == 1, side) }

// SlidingWall is the window's name for a no-slip wall that has a velocity.
const SlidingWall scene.SideKind = "sliding wall"

// KindOf tells a sliding wall from a still one.
func KindOf(side scene.Side) scene.SideKind {
	if side.Kind == scene.NoSlip && side.Velocity != nil {
		return SlidingWall
	}
	return side.Kind
}

// SetSide gives a side a kind, and changes the opposite one if the two could not work together.
// It returns whether it did that.
func SetSide(s *scene.Scene, index int, kind scene.SideKind) (opposite bool) {
	if KindOf(SideOf(s, index)) == kind {
		return false
	}
	side, axis, dim := scene.Side{Kind: kind}, index/2, s.Domain.Dim()
	switch kind {
	case scene.Inflow:
		side.Velocity = make([]float64, dim)
		side.Velocity[axis] = float64(1-2*(index%2)) * usualSpeed(s.Domain)
	case SlidingWall:
		side = scene.Side{Kind: scene.NoSlip, Velocity: make([]float64, dim)}
		side.Velocity[max(1-axis, 0)] = usualSpeed(s.Domain)
	}
	PutSide(s, index, side)
	was := SideOf(s, index^1).Kind
	other := was
	switch {
	case kind == scene.Periodic:
		other = scene.Periodic
	case kind == scene.Inflow && !s.Boundary.Has(scene.OpenSide, dim) && !s.Boundary.Has(scene.Unseen, dim):
		other = scene.OpenSide
	case was == scene.Periodic:
		other = scene.Slip
	}
	if other != was {
		PutSide(s, index^1, scene.Side{Kind: other})
	}
	return other != was
}

// usualSpeed is a round speed that crosses at most a cell a step.
func usualSpeed(d scene.Domain) float64 {
	most := d.CellSize() / d.Dt
	power := math.Floor(math.Log10(most))
	if digit := math.Floor(most/math.Pow(10, power) + 1e-9); power < 0 {
		return digit / math.Pow(10, -power)
	}
	return math.Pow(10, power)
}

// Stream is the fastest velocity that a side gives the fluid, or nil.
func Stream(s *scene.Scene) (fastest []float64) {
	for index := range 2 * s.Domain.Dim() {
		if v := SideOf(s, index).Velocity; floats.Norm(v, 2) > floats.Norm(fastest, 2) {
			fastest = v
		}
	}
	return fastest
}
