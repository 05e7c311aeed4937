package plan

import (
	"math"
	"slices"
)

// Effort is how hard a plan tries.
type Effort int

// The efforts.
const (
	Full   Effort = iota
	Quick         // about a fifth of the work, for about twice the residual
	Sketch        // a moment's work
)

// ladder is the rungs of a search. The loss has local minima, so the first few are tried from several starts.
type ladder struct {
	rungs         []rung
	trial, starts int
}

// survivors is how many starts go on from a rung. The blurriest cannot yet tell them apart.
func (l ladder) survivors(rung int) int {
	switch {
	case rung+1 >= min(l.trial, len(l.rungs)):
		return 1
	case rung > 0:
		return 3
	}
	return l.starts
}

// ladder takes more steps, and longer over them, where the smoke has far to go.
func (l *leg) ladder(effort Effort) ladder {
	plan := ladder{[]rung{{40, 8, 40, 0, 10}, {48, 8, 48, 0.03, 25}, {64, 12, 64, 0.012, 40}, {80, 16, 128, 0.006, 80}, {112, 24, 200, 0.003, 100}}, 3, 16}
	if len(l.grid.Box) == 3 {
		plan = ladder{[]rung{{16, 6, 16, 0, 10}, {20, 8, 24, 0.04, 30}, {28, 10, 36, 0.02, 60}, {36, 12, 56, 0.01, 120}}, 2, 3}
	}
	switch effort {
	case Sketch:
		plan.rungs, plan.starts = plan.rungs[:2], 1
	case Quick:
		plan.rungs, plan.trial, plan.starts = plan.rungs[:len(plan.rungs)-1], 2, 2
		plan.rungs[len(plan.rungs)-1].iterations /= 2
	}
	if l.amplitudes != nil {
		plan.rungs, plan.trial, plan.starts = plan.rungs[len(plan.rungs)-1:], 1, 1
	}
	// Nothing is gained by a model finer than the flow's own grid.
	own := l.ownCells()
	for i := range plan.rungs {
		r := &plan.rungs[i]
		if l.far > 0 {
			r.steps = 20 // A change of step between rungs would send a long flow another way.
		}
		if r.blur > 0 {
			r.blur = max(r.blur, 0.5/float64(own))
		}
		if l.shelter != nil {
			r.cells = max(r.cells, 128>>(len(l.grid.Box)-1))
		}
		r.cells, r.smokeCells = min(r.cells, own), min(r.smokeCells, own)
		r.steps, r.iterations = r.steps+int(60*l.far), int(float64(r.iterations)*(1+l.far))
	}
	plan.rungs = slices.CompactFunc(plan.rungs, func(a, b rung) bool { return a.blur == b.blur })
	return plan
}

// ownCells counts the flow's cells along the region's longest side.
func (l *leg) ownCells() int {
	own := 16
	for axis, n := range l.grid.Box {
		own = max(own, int(math.Round(float64(n)*(l.region.high[axis]-l.region.low[axis]))))
	}
	return own
}

// seedCells is how finely the smoke must be sown for about two thousand tracers.
// Over a long way, fewer would each find a way of their own, which the smoke between them misses.
func (l *leg) seedCells() int {
	peak, filled := slices.Max(l.smoke), 1.0
	for _, v := range l.smoke {
		if v > peak/30 {
			filled++
		}
	}
	root := 1 / float64(len(l.grid.Box))
	return int(min(float64(l.ownCells())*math.Pow(2000/filled, root), math.Pow(1e6, root)))
}
