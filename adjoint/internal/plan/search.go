package plan

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"backdraft/adjoint/internal/descent"
	"backdraft/sim/lattice"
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

// ladder takes more steps, and longer over them, where the smoke has far to go.
func (l *leg) ladder(effort Effort) ladder {
	plan := ladder{[]rung{{40, 8, 40, 0, 10}, {48, 8, 48, 0.03, 25}, {64, 12, 64, 0.012, 40}, {80, 16, 128, 0.006, 80}, {112, 24, 200, 0.003, 100}}, 3, 6}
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
	// Nothing is gained by a model finer than the flow's own grid.
	own := 16
	for axis, n := range l.grid.Box {
		own = max(own, int(math.Round(float64(n)*(l.region.high[axis]-l.region.low[axis]))))
	}
	for i := range plan.rungs {
		r := &plan.rungs[i]
		if r.blur > 0 {
			r.blur = max(r.blur, 0.5/float64(own))
		}
		if l.shelter != nil {
			r.cells = max(r.cells, 128>>(len(l.grid.Box)-1))
		}
		r.cells, r.smokeCells = min(r.cells, own), min(r.smokeCells, own)
		r.steps, r.iterations = r.steps+int(28*l.far), int(float64(r.iterations)*(1+l.far))
	}
	plan.rungs = slices.CompactFunc(plan.rungs, func(a, b rung) bool { return a.blur == b.blur })
	return plan
}

// candidate is one start's amplitudes so far.
type candidate struct {
	x    []float64
	loss float64
}

// find returns the velocities that carry the smoke to the target, at equal times through the leg.
func (l *leg) find(ctx context.Context, options Options, random *rand.Rand) (course []lattice.Vectors, err error) {
	way, lengths, err := l.findRoute()
	if err != nil {
		return nil, err
	}
	if l.far = min(lengths/8, 1.5); lengths < farAway {
		l.far, way = 0, nil
	}
	l.free = 4 + int(math.Round(4*l.far))
	plan := l.ladder(options.Effort)
	descend := func(f descent.Objective, c *candidate, iterations int) {
		if err == nil {
			*c, err = minimise(ctx, f, c.x, iterations, options.Hurry)
		}
	}
	var candidates []candidate
	for i, r := range plan.rungs {
		var m *model
		if m, err = l.model(r); err != nil {
			return nil, err
		}
		if i == 0 {
			first := candidate{x: make([]float64, l.free*m.modes.len())}
			if way != nil {
				// Led the whole way at once, the smoke would be pulled into the first wall.
				for part := range 6 {
					descend(m.objective(m.follow(way, float64(part+1)/6)), &first, 2*r.iterations)
				}
				plan.starts = (plan.starts + 2) / 3
			}
			candidates = m.scatter(first, plan.starts, random)
		}
		for k := range candidates {
			descend(m.objective(m.match), &candidates[k], r.iterations)
		}
		last := i+1 == len(plan.rungs)
		if i+1 >= plan.trial || last {
			candidates = []candidate{slices.MinFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.loss, b.loss) })}
		}
		if last {
			course = m.course(candidates[0].x)
		}
		if m.close(); err != nil {
			return nil, err
		}
	}
	return course, nil
}

// scatter returns a candidate, and others at random around it.
func (m *model) scatter(first candidate, count int, random *rand.Rand) []candidate {
	candidates := []candidate{first}
	gains := slices.Concat(m.modes.gains...)
	// Offsets in waves too short to move the smoke would only add to the penalty.
	faint := slices.Max(gains) / 25
	for len(candidates) < count {
		x := slices.Clone(first.x)
		for k := range x {
			if gains[k%len(gains)] > faint {
				x[k] += 0.15 * random.NormFloat64()
			}
		}
		candidates = append(candidates, candidate{x: x})
	}
	return candidates
}

func minimise(ctx context.Context, f descent.Objective, x []float64, iterations int, hurry func() bool) (candidate, error) {
	search := descent.Search{Memory: 15, MaxStep: 2, Persistent: true}
	err := search.Start(f, x)
	for moved := true; moved && err == nil && iterations > 0 && !hurry(); iterations-- {
		if moved, err = search.Step(f); err == nil {
			err = ctx.Err()
		}
	}
	return candidate{search.Best().X, search.Best().Loss}, err
}
