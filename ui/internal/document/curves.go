package document

import (
	"fmt"
	"slices"

	"backdraft/sim/scene"
)

// Value names a key of the scene that may change in time, as --set does.
type Value string

// Curve is nil for a constant.
func (v Value) Curve(s *scene.Scene) *scene.Curve {
	q, _ := s.Quantity(string(v))
	return q.Curve
}

// At is the value at a step, or nil if the scene has none.
func (v Value) At(s *scene.Scene, step int) []float64 {
	q, _ := s.Quantity(string(v))
	time := float64(step) * s.Domain.Dt
	return q.Curve.Vector(time, time, q.Value)
}

// KeyAt is the index of the curve's knot at a step, or −1.
func (v Value) KeyAt(s *scene.Scene, step int) int {
	curve := v.Curve(s)
	if curve == nil {
		return -1
	}
	return slices.IndexFunc(curve.Times, func(time float64) bool { return StepAt(s, time) == step })
}

// Set changes a constant, or keys a curve at a step.
func (v Value) Set(s *scene.Scene, step int, value []float64) {
	if v.Curve(s) == nil {
		s.SetQuantity(scene.Quantity{Key: string(v), Value: value})
	} else {
		v.Key(s, step, value)
	}
}

// Key gives the value a knot at a step. The first makes it a curve.
func (v Value) Key(s *scene.Scene, step int, value []float64) {
	curve, time := v.without(s, step), float64(step)*s.Domain.Dt
	at, _ := slices.BinarySearch(curve.Times, time)
	curve.Times, curve.Values = slices.Insert(curve.Times, at, time), slices.Insert(curve.Values, at, value)
	s.SetQuantity(scene.Quantity{Key: string(v), Curve: curve})
}

// without returns a copy of the curve with no knot at a step.
func (v Value) without(s *scene.Scene, step int) *scene.Curve {
	left, whole := &scene.Curve{}, v.Curve(s)
	if whole == nil {
		return left
	}
	left.Min, left.Max = whole.Min, whole.Max
	for knot, time := range whole.Times {
		if StepAt(s, time) != step {
			left.Times, left.Values = append(left.Times, time), append(left.Values, whole.Values[knot])
		}
	}
	return left
}

// Unkey removes the knot at a step. Without its last, the value is a constant again.
func (v Value) Unkey(s *scene.Scene, step int) {
	q := scene.Quantity{Key: string(v), Value: v.At(s, step), Curve: v.without(s, step)}
	if q.Curve.Times == nil {
		q.Curve = nil
	}
	s.SetQuantity(q)
}

// MoveKey moves a knot from one step to another.
func (v Value) MoveKey(s *scene.Scene, from, to int) error {
	knot := v.KeyAt(s, from)
	switch {
	case from == to || knot < 0:
	case v.KeyAt(s, to) >= 0:
		return fmt.Errorf("this value already has a key at step %d", to)
	default:
		v.Key(s, to, v.Curve(s).Values[knot])
		v.Unkey(s, from)
	}
	return nil
}
