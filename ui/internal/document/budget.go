package document

import (
	"math"
	"slices"

	"backdraft/sim/scene"
)

// middleBudget is what halfway from natural to exact may spend. In a unit box, a plume's own buoyancy spends about that.
func middleBudget(d scene.Domain) float64 {
	side := slices.Min(d.Extent())
	return 0.1 * side * side * float64(CellCount(d.Cells)) * math.Pow(d.CellSize(), float64(d.Dim()))
}

// Exactness places the wind's budget between 0, for no wind at all, and 1, for no limit.
func Exactness(s *scene.Scene) float64 {
	if s.Wind.Budget == nil {
		return 1
	}
	odds := math.Sqrt(*s.Wind.Budget / middleBudget(s.Domain))
	return odds / (1 + odds)
}

// SetExactness is the inverse of Exactness.
func SetExactness(s *scene.Scene, exactness float64) {
	if s.Wind.Budget = nil; exactness < 1 {
		odds := exactness / (1 - exactness)
		s.Wind.Budget = new(odds * odds * middleBudget(s.Domain))
	}
}
