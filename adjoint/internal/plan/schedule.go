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

// level is how finely a transition is modelled during one descent. Counts of cells are along the region's longest side.
type level struct {
	cells, steps int
	smokeCells   int
	blur         float64 // in that side's lengths; 0 measures by distance
	iterations   int

	crude  bool // density stands in for opacity
	births int  // about how many tracers the sources give
}

// ladder makes levels from rows of their first five values. The first two are crude.
func ladder(rows ...[5]float64) (levels []level) {
	for i, r := range rows {
		levels = append(levels, level{cells: int(r[0]), steps: int(r[1]), smokeCells: int(r[2]), blur: r[3], iterations: int(r[4]), crude: i < 2, births: 700 * (i + 1)})
	}
	return levels
}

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

// fullSchedule is that of the best quality. A flow that moves of itself strays from any plan, so
// there the work goes into planning often and not into planning finely.
func (tr *transition) fullSchedule() schedule {
	type row = [5]float64
	switch flat := len(tr.grid.Box) == 2; {
	case flat && tr.drift == nil:
		return schedule{ladder(row{40, 8, 40, 0, 10}, row{48, 8, 48, 0.03, 25}, row{64, 12, 64, 0.012, 40}, row{80, 16, 128, 0.006, 80}, row{112, 24, 200, 0.003, 100}), 3, 16}
	case flat:
		return schedule{ladder(row{40, 0, 40, 0, 15}, row{40, 0, 48, 0.03, 30}, row{48, 0, 64, 0.015, 100}, row{64, 0, 128, 0.005, 180}), 3, 4}
	case tr.drift == nil:
		return schedule{ladder(row{16, 6, 16, 0, 10}, row{20, 8, 24, 0.04, 30}, row{28, 10, 36, 0.02, 60}, row{36, 12, 56, 0.01, 120}), 2, 3}
	}
	return schedule{ladder(row{14, 0, 16, 0, 15}, row{16, 0, 24, 0.04, 30}, row{20, 0, 32, 0.02, 50}, row{26, 0, 48, 0.01, 80}), 1, 1}
}

// knotCount is enough to follow a drift, or else a few for the way and more for a hold.
func (tr *transition) knotCount() int {
	if tr.drift != nil {
		return min(max(tr.steps/7, 4), 12)
	}
	return 4 + int(math.Round(4*tr.far)) + int(math.Ceil(4*float64(min(tr.hold, tr.steps-tr.hold))/float64(max(tr.steps-tr.hold, 1))))
}

// schedule takes more steps, and longer over them, where the smoke has far to go.
func (tr *transition) schedule(quality Quality) schedule {
	plan := tr.fullSchedule()
	switch quality {
	case Sketch:
		plan.levels, plan.starts = plan.levels[:2], 1
	case Quick:
		plan.levels, plan.trial, plan.starts = plan.levels[:len(plan.levels)-1], 2, 2
		plan.levels[len(plan.levels)-1].iterations /= 2
	}
	if tr.amplitudes != nil {
		plan.levels, plan.trial, plan.starts = plan.levels[len(plan.levels)-1:], 1, 1
		if plan.levels[0].crude = false; tr.drift != nil {
			plan.levels[0].iterations /= 2
		}
	}
	// Nothing is gained by a model finer than the flow's own grid.
	own := tr.ownCells()
	for i := range plan.levels {
		r := &plan.levels[i]
		if tr.far > 0 {
			r.steps = 20 // A change of step between levels would send a long flow another way.
		}
		if tr.drift != nil {
			r.steps = 3 * tr.free
		} else {
			r.steps += r.steps * min(tr.hold, tr.steps/2) / tr.steps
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
