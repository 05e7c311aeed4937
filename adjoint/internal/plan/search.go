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
		way, err = tr.prepare()
		if err != nil {
			return nil, err
		}
	}
	levels := tr.schedule(options.Quality)
	work := newMeter(options.Progress, levels, way != nil)
	descend := func(f descent.Objective, c *candidate, iterations int) {
		if err == nil {
			*c, err = minimise(ctx, f, c.x, iterations, work.during(iterations, options.Hurry))
		}
	}
	var candidates []candidate
	for i, r := range levels {
		m := tr.model(r)
		work.level = r
		if i == 0 {
			first := candidate{x: m.origin()}
			if way != nil {
				// Led the whole way at once, the smoke would be pulled into the first wall.
				for part := range 6 {
					descend(m.objective(m.follow(way, float64(part+1)/6)), &first, 2*r.iterations)
				}
				r.starts = 1
			}
			candidates = m.scatter(first, r.starts, random)
		}
		candidates = candidates[:min(len(candidates), r.starts)]
		match := m.objective(m.newMatch(r))
		for k := range candidates {
			descend(match, &candidates[k], r.iterations)
		}
		slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.loss, b.loss) })
		if i+1 == len(levels) {
			velocities = m.adopt(candidates[0].x)
		}
		m.close()
		if err != nil {
			return nil, err
		}
	}
	return velocities, nil
}

// prepare sizes a transition's first search, and returns the route if it needs one.
// Smoke that drifts or is emitted does not move in one piece, and has none.
func (tr *transition) prepare() (way route, err error) {
	if tr.background == nil && !slices.ContainsFunc(tr.emissions, func(e sight.Colors) bool { return e != nil }) {
		var lengths float64
		way, lengths, err = tr.findRoute()
		if err != nil {
			return nil, err
		}
		tr.far = min(lengths/8, 1.5)
		if lengths < farAway {
			tr.far, way = 0, nil
		}
	}
	tr.free = tr.knotCount()
	if tr.background != nil {
		tr.background = tr.background.resampled(tr.free, tr.fraction)
	}
	return way, nil
}

// scatter returns a candidate, and others at random around it.
func (m *model) scatter(first candidate, count int, random *rand.Rand) []candidate {
	candidates := []candidate{first}
	gains := m.modes.gains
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
		moved, err = search.Step(f)
		if err == nil {
			err = ctx.Err()
		}
	}
	return candidate{search.Best().X, search.Best().Loss}, err
}
