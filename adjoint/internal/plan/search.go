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

// ladder lists the rungs, and how many of the first are tried from how many starts: the loss has local minima.
func (l *leg) ladder(sketch bool) (rungs []rung, trial, starts int) {
	rungs = []rung{{40, 8, 40, 0, 8}, {48, 8, 48, 0.03, 20}, {64, 12, 64, 0.012, 25}, {80, 16, 128, 0.006, 40}, {112, 24, 200, 0.003, 50}}
	trial, starts = 3, 4
	if len(l.grid.Box) == 3 {
		rungs = []rung{{16, 6, 16, 0, 8}, {20, 8, 24, 0.04, 25}, {28, 10, 36, 0.02, 40}, {36, 12, 56, 0.01, 80}}
		trial, starts = 2, 3
	}
	if sketch {
		return rungs[:2], 0, 1
	}
	// Nothing is gained by a model finer than the flow's own grid.
	own := 0
	for axis, n := range l.grid.Box {
		own = max(own, int(math.Round(float64(n)*(l.region.high[axis]-l.region.low[axis]))))
	}
	for i := range rungs {
		r := &rungs[i]
		if r.smokeCells > own && r.blur > 0 {
			r.blur = max(r.blur, 0.5/float64(own))
		}
		r.cells, r.smokeCells = min(r.cells, max(own, 16)), min(r.smokeCells, max(own, 16))
	}
	return slices.CompactFunc(rungs, func(a, b rung) bool { return a.blur == b.blur }), trial, starts
}

// candidate is one start's amplitudes so far.
type candidate struct {
	x    []float64
	loss float64
}

// find returns the velocities that carry the smoke to the target, at equal times through the leg.
func (l *leg) find(ctx context.Context, options Options, random *rand.Rand) (course []lattice.Vectors, err error) {
	rungs, trial, starts := l.ladder(options.Sketch)
	var candidates []candidate
	for i, r := range rungs {
		m, err := l.model(r)
		if err != nil {
			return nil, err
		}
		for len(candidates) < starts && i == 0 {
			c := candidate{x: make([]float64, freeKnots*m.modes.len())}
			for k := range c.x {
				c.x[k] = random.NormFloat64() * min(float64(len(candidates)), 1) * 5 / math.Sqrt(float64(len(c.x)))
			}
			candidates = append(candidates, c)
		}
		for k := 0; k < len(candidates) && err == nil; k++ {
			candidates[k], err = m.descend(ctx, candidates[k].x, r.iterations, options.Hurry)
		}
		if i+1 >= trial || i+1 == len(rungs) {
			candidates = []candidate{slices.MinFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.loss, b.loss) })}
		}
		if i+1 == len(rungs) {
			course = m.course(candidates[0].x)
		}
		if m.close(); err != nil {
			return nil, err
		}
	}
	return course, nil
}

func (m *model) descend(ctx context.Context, x []float64, iterations int, hurry func() bool) (candidate, error) {
	search := descent.Search{Memory: 15, MaxStep: 2}
	err := search.Start(m.evaluate, x)
	for moved := true; moved && err == nil && iterations > 0 && !hurry(); iterations-- {
		if moved, err = search.Step(m.evaluate); err == nil {
			err = ctx.Err()
		}
	}
	debug(m, search.Best(), iterations) //DEBUG
	return candidate{search.Best().X, search.Best().Loss}, err
}
