package plan

import (
	"context"
	"errors"
	"math"
	"slices"

	"backdraft/sim"
	"backdraft/sim/lattice"
)

// background is the background flow: what the fluid would do with no more winds. A plan starts from it.
type background struct {
	box        lattice.Box       // over the domain, and no finer than a model
	velocities []lattice.Vectors // at equal times, in the flow's cells a step
	adjustable bool              // the plan may weaken it, as no side or obstacle forces it
}

// resampled returns a background for some knots, given how far through this one each is. Like them, it has one more before the first.
func (d *background) resampled(knots int, fraction func(knot int) float64) *background {
	next := &background{box: d.box, adjustable: d.adjustable}
	for k := -1; k < knots; k++ {
		next.velocities = append(next.velocities, blend(d.velocities, min(max(fraction(k), 0), 1)))
	}
	return next
}

func (d *background) scale(shares []float64) {
	for k, share := range shares {
		d.velocities[k+1].Add(share-1, d.velocities[k+1])
	}
}

const (
	forecastSamples = 40
	// The winds begin when the smoke is this far from its target along its way, in the domain's longest side, or this
	// many steps before the keyframe. Until then it is left alone: it looks its best so, and a longer plan would be lost to chaos.
	lead, leadSteps = 0.6, 40
)

// forecast runs the flow with the winds that it has so far. It returns the background from one step
// to another, or nil if nothing moves, and the step at which to begin steering toward a keyframe between them.
func (p *Planner) forecast(ctx context.Context, from, keyframe, to int) (_ *background, begin int, err error) {
	g := p.grid.Setup().NewGrid(p.grid.Device)
	defer g.Close()
	flow, err := sim.NewFlow(g, p.scene)
	if err != nil {
		return nil, 0, err
	}
	defer flow.Close()
	side := min(slices.Max(g.Box), []int{96, 32}[len(g.Box)-2])
	d := &background{box: wholeDomain(len(g.Box)).cells(g.Domain, side), adjustable: !p.scene.BoundaryMoves()}
	crops := wholeDomain(len(g.Box)).cropFaces(g.Box, d.box)
	samples, fastest := min(to-from, forecastSamples), 0.0
	steps, speeds, nearness := make([]int, samples+1), make([]float64, samples+1), make([]float64, samples+1)
	near := lattice.Blur(g.Box, 0.05*float64(slices.Max(g.Box))).Apply(p.transition.target())
	for i := range steps {
		steps[i] = from + (i*(to-from)+samples/2)/samples
		for flow.At() < steps[i] && ctx.Err() == nil {
			flow.Step()
		}
		if err := errors.Join(ctx.Err(), g.Device.Err()); err != nil {
			return nil, 0, err
		}
		if flow.BlownUp() {
			return nil, from, nil // Left alone it blows up, which says nothing of where to go.
		}
		smoke, velocity := p.present(g, flow)
		d.velocities, fastest = append(d.velocities, each(crops, velocity)), max(fastest, velocity.Largest())
		if amounts := smoke.Brightest(); steps[i] <= keyframe {
			speeds[i], nearness[i] = smokeSpeed(amounts, velocity)/float64(slices.Max(g.Box)), lattice.Dot(amounts, near)
		}
	}
	if fastest*float64(to-from) < 0.1 {
		return nil, from, nil
	}
	return d, min(firstWind(steps, speeds, nearness), max(keyframe-leadSteps, from)), nil
}

// firstWind counts the lead back from the last time that much smoke is near the target.
// Smoke that has gone by is soon thinned or lost, and no wind undoes that.
func firstWind(steps []int, speeds, nearness []float64) int {
	i := len(steps) - 1
	for enough := 0.7 * slices.Max(nearness); nearness[i] < enough; {
		i--
	}
	for gone := 0.0; i > 0 && gone < lead; i-- {
		gone += speeds[i] * float64(steps[i]-steps[i-1])
	}
	return steps[i]
}

// smokeSpeed is the root mean square of a velocity where there is smoke.
func smokeSpeed(smoke []float32, velocity lattice.Vectors) float64 {
	squares, total := 0.0, 1e-20
	for cell, v := range smoke {
		total += float64(v)
		for _, values := range velocity {
			squares += float64(v * values[cell] * values[cell])
		}
	}
	return math.Sqrt(squares / total)
}
