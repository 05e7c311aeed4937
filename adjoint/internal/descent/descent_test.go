package descent

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize/functions"
)

func objectiveOf(loss func(x []float64) float64, gradient func(to, x []float64)) Objective {
	return func(x []float64) (float64, func() ([]float64, error), error) {
		return loss(x), func() ([]float64, error) {
			to := make([]float64, len(x))
			gradient(to, x)
			return to, nil
		}, nil
	}
}

func rosenbrock() Objective {
	return objectiveOf(functions.ExtendedRosenbrock{}.Func, functions.ExtendedRosenbrock{}.Grad)
}

// descend takes up to some steps, each of which must lower the loss and keep to the limits.
func descend(t *testing.T, s *Search, f Objective, steps int) {
	t.Helper()
	for range steps {
		before := *s.Best()
		moved, err := s.Step(f)
		if err != nil {
			t.Fatal(err)
		}
		if !moved {
			return
		}
		if length := floats.Distance(before.X, s.Best().X, 2); !(s.Best().Loss < before.Loss) || length > s.MaxStep*1.000001 || len(s.Trail) > s.Memory+1 {
			t.Fatalf("a step of %g took the loss from %g to %g, with %d points kept", length, before.Loss, s.Best().Loss, len(s.Trail))
		}
	}
}

func started(t *testing.T, f Objective, x ...float64) *Search {
	t.Helper()
	s := &Search{Memory: 8, MaxStep: 0.5}
	if err := s.Start(f, x); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestFindsRosenbrocksMinimum(t *testing.T) {
	s := started(t, rosenbrock(), -1.2, 1)
	if descend(t, s, rosenbrock(), 100); !(floats.Distance(s.Best().X, []float64{1, 1}, 2) <= 1e-5) {
		t.Errorf("ended at %v, want (1, 1)", s.Best().X)
	}
}

func TestSurvivesAnInexactGradientAndBlowUps(t *testing.T) {
	for _, blown := range []float64{math.Inf(1), math.NaN()} {
		rejected := 0
		f := objectiveOf(func(x []float64) float64 {
			if x[0] < -0.01 {
				rejected++
				return blown
			}
			return 1 + x[0]*x[0] + 30*x[1]*x[1]
		}, func(to, x []float64) { to[0], to[1] = 2.6*x[0]+x[1], 50*x[1] })
		s := started(t, f, 0.2, 0.001)
		// A search gives up on gains under 10⁻⁵ of the loss.
		if descend(t, s, f, 50); s.Best().Loss > 1+1e-5 || rejected == 0 {
			t.Errorf("ended at a loss of %g after %d blow-ups, want 1 after some", s.Best().Loss, rejected)
		}
	}
}

func TestStaysWhereNothingLeadsDown(t *testing.T) {
	for name, c := range map[string][2]float64{
		"flat": {1, 0}, "a gradient that is not a number": {1, math.NaN()}, "an infinite one": {1, math.Inf(1)},
		"a wrong one": {1, 1}, "a start that blew up": {math.Inf(1), 1},
	} {
		f := objectiveOf(func([]float64) float64 { return c[0] }, func(to, _ []float64) { to[0] = c[1] })
		s := started(t, f, 3)
		if moved, err := s.Step(f); moved || err != nil || s.Best().X[0] != 3 {
			t.Errorf("%s: moved %v to %v, with the error %v", name, moved, s.Best().X, err)
		}
	}
}

func TestGoesOnFromItsExportedFieldsAndAfterAnError(t *testing.T) {
	f, stopped := rosenbrock(), errors.New("stopped")
	whole, parted := started(t, f, -1.2, 1, 0.5), started(t, f, -1.2, 1, 0.5)
	descend(t, whole, f, 20)
	descend(t, parted, f, 12)
	if _, err := parted.Step(func([]float64) (float64, func() ([]float64, error), error) { return 0, nil, stopped }); !errors.Is(err, stopped) {
		t.Fatalf("got %v, want the objective's error", err)
	}
	resumed := &Search{Memory: 8, MaxStep: 0.5, Trail: slices.Clone(parted.Trail), Stride: parted.Stride}
	for _, s := range []*Search{resumed, parted} {
		if descend(t, s, f, 8); !(floats.Distance(s.Best().X, whole.Best().X, 2) <= 1e-9) {
			t.Errorf("ended at %v, and without the break at %v", s.Best().X, whole.Best().X)
		}
	}
}
