package pullback_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"backdraft/adjoint/pullback"
	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// open takes settings as --set does, with "; " between.
func open(t *testing.T, settings string) (*pullback.Simulation, *scene.Scene) {
	const base = "[domain]\ncells = [48, 40]\nsteps = 12\ndt = 0.03\n"
	s := must(scene.LoadFS(fstest.MapFS{"scene.toml": {Data: []byte(base)}}, "scene.toml", strings.Split(settings, "; ")...))
	m := must(pullback.New(gputest.Device(t), s))
	t.Cleanup(m.Close)
	return m, s
}

// bell returns a wide Gaussian about a point of the unit box, on a domain's axes of an array that has
// a first axis of steps if they are given. It repeats beyond the box, so it suits periodic sides too.
func bell(like *array.Array, dim int, height, x, y float64, steps ...int) *array.Array {
	a := array.New(append(steps, like.Shape...)...)
	for i := range a.Data {
		squared, rest := 0.0, i
		for axis := len(like.Shape) - 1; axis >= 0; axis-- {
			if n := like.Shape[axis]; axis < dim {
				cells, at := float64(n-n%2), float64(rest%n)+0.5*float64(1-n%2) // The tests' grids are even, so an odd side counts faces.
				squared += math.Pow(math.Sin(math.Pi*(at/cells-[]float64{x, y, 0.45}[dim-1-axis]))/math.Pi, 2)
			}
			rest /= like.Shape[axis]
		}
		a.Data[i] = float32(height * math.Exp(-squared/0.04) * (1 + 0.1*float64(rest)))
	}
	return a
}

func smoothInputs(m *pullback.Simulation, s *scene.Scene) (in pullback.Inputs, weights pullback.State) {
	dim := s.Domain.Dim()
	for axis, like := range m.Initial().Velocity {
		shift := 0.1 * float64(axis)
		in.Velocity = append(in.Velocity, bell(like, dim, 0.3, 0.35+shift, 0.5-shift))
		in.Force = append(in.Force, bell(like, dim, 0.4, 0.45, 0.4+shift, s.Domain.Steps))
		weights.Velocity = append(weights.Velocity, bell(like, dim, 0.5, 0.45+shift, 0.5))
	}
	in.Smoke, weights.Smoke, in.Viscosity = bell(m.Initial().Smoke, dim, 1, 0.4, 0.45), bell(m.Initial().Smoke, dim, 1, 0.6, 0.6), new(0.004)
	return in, weights
}

func dot(a, b pullback.State) float64 {
	sum := lattice.Dot(a.Smoke.Data, b.Smoke.Data)
	for axis := range a.Velocity {
		sum += lattice.Dot(a.Velocity[axis].Data, b.Velocity[axis].Data)
	}
	return sum
}

func TestEveryDerivativeMatchesFiniteDifferences(t *testing.T) {
	for name, settings := range map[string]string{
		"a pillar":         `obstacle=[{ball={center=[0.7,0.25], radius=0.1}}]`,
		"a coloured plume": `source=[{ball={center=[0.4,0.3], radius=0.15}, rate=1, tint="#ff8000"}]; domain.buoyancy=[0,0.5]; domain.fade=0.3`,
		"3D":               `domain.cells=[20,18,16]; domain.steps=4; domain.dt=0.06; method.long=3`,
	} {
		t.Run(name, func(t *testing.T) {
			m, s := open(t, settings)
			in, weights := smoothInputs(m, s)
			span := pullback.Span{Start: 3, Steps: s.Domain.Steps}
			_, tape, err := m.Record(t.Context(), in, span)
			if err != nil {
				t.Fatal(err)
			}
			by := must(tape.Backward(t.Context(), weights))

			// Each input grows in proportion to itself.
			const step = 0.03
			compare := func(name string, slope float64, scale func(float64)) {
				var ends [2]float64
				for i, factor := range []float64{1 + step, 1 - step} {
					scale(factor)
					ends[i] = dot(weights, must(m.Forward(t.Context(), in, span)))
					scale(1 / factor)
				}
				difference := (ends[0] - ends[1]) / (2 * step)
				if t.Logf("%s: %.5g against %.5g", name, slope, difference); !(math.Abs(slope/difference-1) <= 0.02) {
					t.Errorf("%s is more than 2%% apart", name)
				}
			}
			last := s.Domain.Dim() - 1
			for name, pair := range map[string][2]*array.Array{
				"u": {in.Velocity[0], by.Velocity[0]}, "the last force": {in.Force[last], by.Force[last]}, "smoke": {in.Smoke, by.Smoke},
			} {
				values := pair[0].Data
				compare(name, lattice.Dot(values, pair[1].Data), func(factor float64) { lattice.AddScaled(values, float32(factor-1), values) })
			}
			compare("viscosity", *in.Viscosity**by.Viscosity, func(factor float64) { *in.Viscosity *= factor })
		})
	}
}

func TestARunThatIsCutShortOrClosedLeavesNothing(t *testing.T) {
	m, s := open(t, `domain.steps=2`)
	in, weights := smoothInputs(m, s)
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, tape, err := m.Record(stopped, in, pullback.Span{Steps: 2}); tape != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("a stopped run gave %v, %v", tape, err)
	}
	_, tape, err := m.Record(t.Context(), in, pullback.Span{Steps: 2})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := tape.Backward(stopped, weights); !errors.Is(err, context.Canceled) {
		t.Errorf("a stopped backward pass gave %v", err)
	}
	tape.Close()
	if _, err := tape.Backward(t.Context(), weights); err == nil {
		t.Error("a closed tape was gone back through")
	}
}
