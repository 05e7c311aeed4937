package plan

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/sight"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// transition is the way to a keyframe, and its hold. Its fields are on the flow's grid.
type transition struct {
	grid        *sim.Grid
	scene       *scene.Scene
	region      Region
	from, steps int // of the flow
	hold        int // the last of those steps, through which the aims stay
	aims        []aim
	smoke       sight.Colors
	emissions   []sight.Colors  // of each source, or nil while it is off
	damping     []float32       // nil with no obstacles
	first, last lattice.Vectors // the velocity at each end, in cells a step; the last is nil where it is free
	background  *background     // the velocity that the plan changes; nil for none
	budget      *budget         // nil where effort is of no account
	counts      lattice.Box     // of modes
	free        int             // knots
	amplitudes  []float64       // of the free knots, once they are found or guessed
	far         float64         // 0 for a target close by, and about 1 for one across the domain
}

func (tr *transition) seconds() float64 { return float64(tr.steps) * tr.grid.Domain.Dt }

// domain is the scene's, with the means of its curves over the transition.
func (tr *transition) domain() scene.Domain {
	start := float64(tr.from) * tr.grid.Domain.Dt
	return tr.scene.Domain.During(start, start+tr.seconds())
}

// intervals counts those between the knots, of which the first is fixed, and the last may be.
func (tr *transition) intervals() int {
	if tr.last != nil {
		return tr.free + 1
	}
	return tr.free
}

// fraction is how far through the transition a free knot is.
func (tr *transition) fraction(knot int) float64 { return float64(knot+1) / float64(tr.intervals()) }

// stale reports whether it is time to plan anew, with this many steps left. A drifting flow strays sooner.
func (tr *transition) stale(left int) bool {
	if tr.background == nil {
		return left >= 3 && 5*left <= 2*tr.steps
	}
	return left >= 4 && tr.steps-left >= max(7*(tr.steps-tr.hold)/20, tr.steps/6, 5)
}

// replanCount is how many times a transition is planned anew, at most.
func (tr *transition) replanCount(quality Quality) (count int) {
	switch {
	case quality == Sketch || tr.background == nil && quality == Quick:
		return 0
	case tr.background == nil:
		return 2 + min(tr.hold, 1)
	}
	rest := *tr
	for left := tr.steps; left > 0; left-- {
		if rest.stale(left) {
			rest.steps, rest.hold, count = left, min(rest.hold, left), count+1
		}
	}
	return count
}

// rest returns the transition's last steps as a transition of their own, with the amplitudes found so far as its guess.
func (tr *transition) rest(steps int) *transition {
	rest, count := *tr, len(tr.amplitudes)/tr.free
	share := float64(steps) / float64(tr.steps)
	rest.from, rest.steps, rest.hold, rest.far = tr.from+tr.steps-steps, steps, min(tr.hold, steps), share*tr.far
	rest.free = rest.knotCount()
	rest.amplitudes = make([]float64, rest.free*count)
	for k := range rest.free {
		knot, toward := between(tr.intervals()+1, 1-share+share*rest.fraction(k))
		for i, weight := range []float64{1 - toward, toward} {
			if free := knot + i - 1; free >= 0 && free < tr.free {
				floats.AddScaled(rest.amplitudes[k*count:][:count], share*weight, tr.amplitudes[free*count:][:count])
			}
		}
	}
	if tr.background != nil {
		rest.background = tr.background.resampled(rest.free, func(k int) float64 { return 1 - share + share*rest.fraction(k) })
	}
	return &rest
}

// penalty is on the squares of the amplitudes, beside a loss of about 1 at the start. A long way needs large ones.
func (tr *transition) penalty() float64 {
	if tr.budget != nil {
		return 3e-5 / float64(tr.free)
	}
	return 1e-4 / (1 + 2.5*tr.far)
}

// falloff is the power of the wave number by which the search holds short waves back. A plume starts out in
// curls, and only short waves can comb those.
func (tr *transition) falloff() float64 {
	if tr.background != nil {
		return 1.2
	}
	return 1.5
}

// target is the amount of smoke that every aim has room for.
func (tr *transition) target() []float32 {
	room := tr.aims[0].target.Brightest()
	for _, a := range tr.aims[1:] {
		for cell, v := range a.target.Brightest() {
			room[cell] = min(room[cell], v)
		}
	}
	if slices.Max(room) == 0 {
		return tr.aims[0].target.Brightest()
	}
	return room
}
