package plan

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"backdraft/adjoint/internal/descent"
	"backdraft/adjoint/internal/sight"
	"backdraft/sim/lattice"
)

// candidate is one start's amplitudes so far.
type candidate struct {
	x    []float64
	loss float64
}

// find returns the velocities that carry the smoke to the target, at equal times through the transition.
func (tr *transition) find(ctx context.Context, options Options, random *rand.Rand) (velocities []lattice.Vectors, err error) {
	var way route
	if tr.amplitudes == nil {
		if way, err = tr.prepare(options.Quality); err != nil {
			return nil, err
		}
	}
	plan := tr.schedule(options.Quality)
	work := newMeter(options.Progress, plan, way != nil)
	descend := func(f descent.Objective, c *candidate, iterations int) {
		if err == nil {
			*c, err = minimise(ctx, f, c.x, iterations, work.during(iterations, options.Hurry))
		}
	}
	var candidates []candidate
	for i, r := range plan.levels {
		var m *model
		work.level = r
		if m, err = tr.model(r); err != nil {
			return nil, err
		}
		if i == 0 {
			first := candidate{x: m.origin()}
			if way != nil {
				// Led the whole way at once, the smoke would be pulled into the first wall.
				for part := range 6 {
					descend(m.objective(m.follow(way, float64(part+1)/6)), &first, 2*r.iterations)
				}
				plan.starts = (plan.starts + 7) / 8
			}
			candidates = m.scatter(first, plan.starts, random)
		}
		for k := range candidates {
			descend(m.objective(m.match), &candidates[k], r.iterations)
		}
		slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.loss, b.loss) })
		if candidates = candidates[:min(len(candidates), plan.survivors(i))]; i+1 == len(plan.levels) {
			velocities = m.adopt(candidates[0].x)
		}
		if m.close(); err != nil {
			return nil, err
		}
	}
	return velocities, nil
}

// prepare sizes a transition's first search, and returns the route if it needs one. Smoke that drifts or is emitted does not move in one piece, and has none.
func (tr *transition) prepare(quality Quality) (way route, err error) {
	if tr.drift == nil && !slices.ContainsFunc(tr.emissions, func(e sight.Colors) bool { return e != nil }) {
		var lengths float64
		if way, lengths, err = tr.findRoute(); err != nil {
			return nil, err
		}
		if tr.far = min(lengths/8, 1.5); lengths < farAway {
			tr.far, way = 0, nil
		}
	}
	// Over a long way, fewer tracers would each find a way of their own, which the smoke between them misses.
	if tr.far > 0 && quality != Sketch {
		tr.seeds = tr.cellsFor(2000, tr.smoke, tr.faint())
	}
	if tr.free = tr.knotCount(); tr.drift != nil {
		tr.drift = tr.drift.resampled(tr.free, tr.fraction)
	}
	return way, nil
}

// scatter returns a candidate, and others at random around it.
func (m *model) scatter(first candidate, count int, random *rand.Rand) []candidate {
	candidates := []candidate{first}
	gains := slices.Concat(m.modes.gains...)
	// Offsets in waves too short to move the smoke would only add to the penalty.
	faint := slices.Max(gains) / 25
	for len(candidates) < count {
		x := slices.Clone(first.x)
		for k := range m.free * len(gains) {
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
