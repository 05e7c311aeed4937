package validation

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// sampling shares no factor with the long map's ten steps, so that the samples show a sawtooth between its restarts.
const sampling = 3

// The columns of an adjoint's table.
const (
	errorAtStart = iota
	largestError
	energyKept
)

func (v *study) adjoints(ctx context.Context) error {
	v.say("## The adjoint against an exact answer")
	v.say("With no viscosity and the loss ½∫|u|² at the last step, the adjoint velocity u\\* equals the velocity u at every step.\n"+
		"The error is |u\\* − u| / |u| in the L2 norm, sampled every %d steps. It gathers from the last step back to the first.\n"+
		"An exact flow also keeps all its energy. The paper shows these tests as pictures, and gives no figures.", sampling)
	v.say("Each scheme is compared with its own flow. The test therefore does not see the detail that eigenfluids drops at\n" +
		"step 0, when it holds the flow to its modes. Eigenfluids is 2D only.\n" +
		"Here `leapfrog` and `rings` are shorter than the examples, and have thicker cores, which merge after one pass.")
	tables := map[figure]*table{}
	for _, flow := range []struct {
		name figure
		size size
	}{{vortexFigure, v.plan.vortex}, {leapfrogFigure, v.plan.leapfrog}, {ringsFigure, v.plan.rings}} {
		t, err := v.adjoint(ctx, flow.name, flow.size)
		if err != nil {
			return err
		}
		tables[flow.name] = t
	}
	v.say("### What is expected")
	v.say("The errors are those at step 0.\n\n%s", expectations(tables[leapfrogFigure], tables[ringsFigure]))
	return nil
}

func expectations(leapfrog, rings *table) string {
	lines := []string{heading("expectation", "measured", "holds")}
	worse := func(t *table, rival string, factor float64) {
		ratio := t.value(rival, errorAtStart) / t.value(ours, errorAtStart)
		words := fmt.Sprintf("on `%s`, the error of %s over that of %s is above %g", t.example, rival, ours, factor)
		lines = append(lines, claim(words, ratio, number, ratio > factor))
	}
	worse(leapfrog, string(scene.TimeSparse), 1)
	worse(leapfrog, string(scene.SemiLagrangian), 3)
	efm := leapfrog.value(string(scene.EFM), errorAtStart)
	lines = append(lines, claim("on `leapfrog`, the error of efm is within 8%", efm, percent, efm <= 0.08))
	worse(rings, slForward, 1)
	worse(rings, slBackward, 1)
	return strings.Join(lines, "\n")
}

func (v *study) adjoint(ctx context.Context, name figure, z size) (*table, error) {
	s, err := z.load(string(name))
	if err != nil {
		return nil, err
	}
	s.Smoke = nil // It has no effect on either velocity.
	methods := schemes(s.Domain.Dim())
	if name == ringsFigure {
		methods = append(methods,
			method{name: slForward, scheme: scene.SemiLagrangian, backward: scene.LongShort, look: 5},
			method{name: slBackward, scheme: scene.LongShort, backward: scene.SemiLagrangian, look: 6})
	}
	t := &table{example: string(name), columns: []column{{"error at step 0", percent}, {"largest error", percent}, {"energy kept", percent}}}
	if err := v.contest(ctx, t, s, methods, func(s *scene.Scene) (row, error) { return v.mirror(ctx, s) }); err != nil {
		return nil, err
	}
	v.say("### `%s`", name)
	v.say("%s.\n\n%s\n\n%s", describe(s), t, t.standing(errorAtStart))
	return t, v.show(name, "The adjoint's error and the energy over time",
		t.curves(0, "time (s)", "|u* − u| / |u| (%)"), t.curves(1, "time (s)", "energy (% of the first)"))
}

// mirror runs both passes, and compares the adjoint with the velocity.
func (v *study) mirror(ctx context.Context, s *scene.Scene) (row, error) {
	velocities := map[int]array.Faces{}
	var misses, energy plotter.XYs
	summary, err := solve.Replay(ctx, v.dev, s, solve.ReplayOptions{
		Fields: []solve.Field{solve.Velocity, solve.AdjointVelocity},
		Want:   func(step int) bool { return step%sampling == 0 || step == s.Domain.Steps },
		Emit: func(f solve.Frame) error {
			if f.Field == solve.Velocity {
				velocities[f.Step] = f.Faces
				return nil
			}
			misses = append(misses, plotter.XY{X: float64(f.Step) * s.Domain.Dt, Y: 100 * relativeError(f.Faces, velocities[f.Step])})
			delete(velocities, f.Step)
			return nil
		},
	})
	if err != nil {
		return row{}, err
	}
	slices.Reverse(misses)
	largest := 0.0
	for i, miss := range misses {
		largest = max(largest, miss.Y)
		energy = append(energy, plotter.XY{X: miss.X, Y: 100 * summary.Energy[i] / summary.Energy[0]})
	}
	return row{values: []float64{misses[0].Y / 100, largest / 100, energy[len(energy)-1].Y / 100}, curves: []plotter.XYs{misses, energy}}, nil
}

func relativeError(got, want array.Faces) float64 {
	var miss, size float64
	for axis, component := range want {
		for i, w := range component.Data {
			difference := float64(got[axis].Data[i] - w)
			miss, size = miss+difference*difference, size+float64(w)*float64(w)
		}
	}
	return math.Sqrt(miss / size)
}
