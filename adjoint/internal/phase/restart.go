package phase

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"backdraft/sim/scene"
)

// Vortices that are steered to targets have a loss with many valleys, so a solve that stalls short of them tries other starts.
const (
	restarts     = 5
	restartCells = 0.5 // the miss that is worth one
)

// restart shakes the best vortices, further each time, for the phases that follow it.
type restart struct {
	number int
	length int // of those phases, which it passes over if the targets are met
}

func withRestarts(attempt []Phase) []Phase {
	phases := attempt
	for number := 1; number <= restarts; number++ {
		phases = slices.Concat(phases, []Phase{restart{number, len(attempt)}}, attempt)
	}
	return phases
}

// Run implements Phase.
func (r restart) Run(_ context.Context, v *Solver) error {
	if v.spent() || v.Late() {
		return ErrLimit
	}
	s := v.Best.Values.In(v.Scene)
	if v.Best.Loss < math.Pow(s.Domain.CellSize()*restartCells, 2) {
		v.Phase += r.length
		return nil
	}
	random := rand.New(rand.NewPCG(uint64(s.Solve.Seed), uint64(1+r.number)))
	for i := range s.Vortices {
		shake(s, &s.Vortices[i], func() float64 { return float64(r.number) * random.NormFloat64() })
	}
	v.reach(s)
	v.Base, v.Restarted = v.Latest, true
	return nil
}

func shake(s *scene.Scene, v *scene.Vortex, random func() float64) {
	if v.Fixed {
		return
	}
	for axis, side := range s.Domain.Extent() {
		if s.Varies(scene.VaryVortexCenter) {
			v.Center[axis] = min(max(v.Center[axis]+0.03*side*random(), 0.05*side), 0.95*side)
		}
	}
	if s.Varies(scene.VaryVortexStrength) {
		v.Strength *= math.Exp(0.1 * random())
	}
}
