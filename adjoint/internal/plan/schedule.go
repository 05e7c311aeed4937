package plan

import (
	"math"
	"slices"
)

// Quality is how hard a plan tries.
type Quality int

// The qualities.
const (
	Full   Quality = iota
	Quick          // about a fifth of the work, for about twice the residual
	Sketch         // a moment's work
)

// schedule is the levels of a search. The loss has local minima, so the first few are tried from several starts.
type schedule struct {
	levels        []level
	trial, starts int
}

// survivors is how many starts go on from a level. The blurriest cannot yet tell them apart.
func (s schedule) survivors(level int) int {
	switch {
	case level+1 >= min(s.trial, len(s.levels)):
		return 1
	case level > 0:
		return 3
	}
	return s.starts
}

// schedule takes more steps, and longer over them, where the smoke has far to go.
func (tr *transition) schedule(quality Quality) schedule {
	plan := schedule{[]level{{40, 8, 40, 0, 10}, {48, 8, 48, 0.03, 25}, {64, 12, 64, 0.012, 40}, {80, 16, 128, 0.006, 80}, {112, 24, 200, 0.003, 100}}, 3, 16}
	if len(tr.grid.Box) == 3 {
		plan = schedule{[]level{{16, 6, 16, 0, 10}, {20, 8, 24, 0.04, 30}, {28, 10, 36, 0.02, 60}, {36, 12, 56, 0.01, 120}}, 2, 3}
	}
	switch quality {
	case Sketch:
		plan.levels, plan.starts = plan.levels[:2], 1
	case Quick:
		plan.levels, plan.trial, plan.starts = plan.levels[:len(plan.levels)-1], 2, 2
		plan.levels[len(plan.levels)-1].iterations /= 2
	}
	if tr.amplitudes != nil {
		plan.levels, plan.trial, plan.starts = plan.levels[len(plan.levels)-1:], 1, 1
	}
	// Nothing is gained by a model finer than the flow's own grid.
	own := tr.ownCells()
	for i := range plan.levels {
		r := &plan.levels[i]
		if tr.far > 0 {
			r.steps = 20 // A change of step between levels would send a long flow another way.
		}
		if r.blur > 0 {
			r.blur = max(r.blur, 0.5/float64(own))
		}
		if tr.damping != nil {
			r.cells = max(r.cells, 128>>(len(tr.grid.Box)-1))
		}
		r.cells, r.smokeCells = min(r.cells, own), min(r.smokeCells, own)
		r.steps, r.iterations = r.steps+int(60*tr.far), int(float64(r.iterations)*(1+tr.far))
	}
	plan.levels = slices.CompactFunc(plan.levels, func(a, b level) bool { return a.blur == b.blur })
	return plan
}

// ownCells counts the flow's cells along the region's longest side.
func (tr *transition) ownCells() int {
	own := 16
	for axis, n := range tr.grid.Box {
		own = max(own, int(math.Round(float64(n)*(tr.region.high[axis]-tr.region.low[axis]))))
	}
	return own
}

// seedCells is how finely the smoke must be seeded for about two thousand tracers.
// Over a long way, fewer would each find a way of their own, which the smoke between them misses.
func (tr *transition) seedCells() int {
	peak, filled := slices.Max(tr.smoke), 1.0
	for _, v := range tr.smoke {
		if v > peak/30 {
			filled++
		}
	}
	root := 1 / float64(len(tr.grid.Box))
	return int(min(float64(tr.ownCells())*math.Pow(2000/filled, root), math.Pow(1e6, root)))
}
