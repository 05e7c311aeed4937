// Package descent is L-BFGS for a loss whose gradient is costly and not quite exact, and which a
// long step can blow up. Wolfe's line search stalls on such a loss, so any decrease is accepted.
package descent

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// Objective returns the loss at a point, which may be infinite, and a function for its gradient.
// That is called, if at all, before the next evaluation.
type Objective func(x []float64) (loss float64, gradient func() ([]float64, error), err error)

// Point is a place that a search has accepted.
type Point struct {
	X, Gradient []float64
	Loss        float64
}

// Search holds the state of a descent. Its exported fields are all that is needed to go on with it.
type Search struct {
	Memory  int     // of past steps
	MaxStep float64 // the longest that a step may be
	// Persistent tries twice as many step lengths, as suits a cheap loss with an exact gradient.
	Persistent bool
	Trail      []Point // oldest first; the last is the best, and may still lack its gradient
	Stride     float64 // the length to try along the plain gradient; 0 to guess it from the loss
	Hope       float64 // the share of Loss − Floor that such a guess aims to gain; 0 for a half
	Floor      float64 // about the least that the loss could be
	// Ripple is the share of Loss − Floor by which a step may rise, for a loss that is rougher than its gradient.
	Ripple float64

	lbfgs    *optimize.LBFGS
	gradient func() ([]float64, error) // of the best point
}

// Best is the latest point, which is the lowest but for Ripple.
func (s *Search) Best() *Point { return &s.Trail[len(s.Trail)-1] }

// Start evaluates the first point.
func (s *Search) Start(f Objective, x []float64) error {
	loss, gradient, err := f(x)
	s.Trail, s.gradient, s.lbfgs = []Point{{X: x, Loss: loss}}, gradient, nil
	return err
}

// Recall gives a search that has just started the curvature which another has met, on a loss that is much like its own.
// That one's trail is moved to end at this one's start.
func (s *Search) Recall(f Objective, trail []Point) error {
	trail = slices.DeleteFunc(slices.Clone(trail), func(p Point) bool { return len(p.Gradient) != len(s.Best().X) || len(p.X) != len(p.Gradient) })
	if len(trail) < 2 || s.gradient == nil {
		return nil
	}
	if err := s.findGradient(f); err != nil {
		return err
	}
	start, end := *s.Best(), trail[len(trail)-1]
	moved := func(value, from, to []float64) []float64 {
		sum := floats.SubTo(make([]float64, len(value)), value, from)
		return floats.AddTo(sum, sum, to)
	}
	s.Trail = nil
	for _, p := range trail[:len(trail)-1] {
		s.Trail = append(s.Trail, Point{X: moved(p.X, end.X, start.X), Gradient: moved(p.Gradient, end.Gradient, start.Gradient)})
	}
	s.Trail = append(s.Trail, start)
	return nil
}

// Step moves to a lower point, and reports false if even the plain gradient leads to none.
// The gradient is found only here, so a search that ends at a point never pays for it.
func (s *Search) Step(f Objective) (bool, error) {
	best := s.Best()
	if math.IsInf(best.Loss, 0) || math.IsNaN(best.Loss) {
		return false, nil
	}
	if err := s.findGradient(f); err != nil {
		return false, err
	}
	norm := floats.Norm(best.Gradient, 2)
	if !(norm > 0) || math.IsInf(norm, 0) {
		return false, nil
	}
	if direction := s.direction(); direction != nil {
		if moved, err := s.along(f, direction, 1, 3); moved || err != nil {
			return moved, err
		}
		s.forget()
	}
	stride := s.Stride
	if stride == 0 {
		stride = cmp.Or(s.Hope, 0.5) * math.Abs(best.Loss-s.Floor) / norm
	}
	return s.along(f, floats.ScaleTo(make([]float64, len(best.X)), -1/norm, best.Gradient), stride, 4)
}

func (s *Search) findGradient(f Objective) (err error) {
	best := s.Best()
	if best.Gradient != nil {
		return nil
	}
	if s.gradient == nil {
		if _, s.gradient, err = f(best.X); err != nil {
			return err
		}
	}
	best.Gradient, err = s.gradient()
	return err
}

func (s *Search) forget() { s.Trail, s.lbfgs = s.Trail[len(s.Trail)-1:], nil }

// direction returns L-BFGS's step, or nil if there is no history to trust.
func (s *Search) direction() []float64 {
	if len(s.Trail) < 2 {
		return nil
	}
	best, last := s.Best(), s.Trail[len(s.Trail)-2]
	curvature := 0.0
	for i, x := range best.X {
		curvature += (x - last.X[i]) * (best.Gradient[i] - last.Gradient[i])
	}
	if !(curvature > 0) {
		s.Stride *= 2 // The slope grew steeper.
		s.forget()
		return nil
	}
	direction, unseen := make([]float64, len(best.X)), s.Trail[len(s.Trail)-1:]
	if s.lbfgs == nil {
		s.lbfgs, unseen = &optimize.LBFGS{Store: s.Memory}, s.Trail[1:]
		s.lbfgs.InitDirection(&optimize.Location{X: s.Trail[0].X, Gradient: s.Trail[0].Gradient}, direction)
	}
	for _, p := range unseen {
		s.lbfgs.NextDirection(&optimize.Location{X: p.X, Gradient: p.Gradient}, direction)
	}
	return direction
}

// along tries a few shrinking multiples of a direction, while they promise more than rounding.
func (s *Search) along(f Objective, direction []float64, multiple float64, tries int) (bool, error) {
	best, length := s.Best(), floats.Norm(direction, 2)
	slope := floats.Dot(direction, best.Gradient)
	multiple = min(multiple, s.MaxStep/length)
	if s.Persistent {
		tries *= 2
	}
	for try := 0; try < tries && -slope*multiple > 1e-5*math.Abs(best.Loss-s.Floor); try++ {
		x := floats.AddScaledTo(make([]float64, len(direction)), best.X, multiple, direction)
		loss, gradient, err := f(x)
		if err != nil {
			s.lbfgs = nil
			return false, err
		}
		if loss < best.Loss+s.Ripple*(best.Loss-s.Floor) {
			s.Trail = append(s.Trail[max(len(s.Trail)-s.Memory, 0):], Point{X: x, Loss: loss})
			s.gradient, s.Stride = gradient, multiple*length
			return true, nil
		}
		// To the foot of the parabola that fits, within reason.
		shrink := -slope * multiple / (2 * (loss - best.Loss - slope*multiple))
		if !(shrink > 0.15) {
			shrink = 0.15
		}
		multiple *= shrink
	}
	return false, nil
}
