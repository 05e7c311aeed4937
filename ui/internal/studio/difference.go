package studio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/render"
	"backdraft/sim/scene"
)

// difference keeps the last subtraction, as the panes are laid out many times for each picture.
type difference struct {
	of, less, frame solve.Frame
	gap             float64
	gaps            map[[2]*array.Array]float64 // between the adjoint and the velocity, by their first components
}

// KnowsAdjoint reports whether the adjoint velocity u* has an exact value, which is the velocity
// times the keyframe's weight. That holds for a free flow with no viscosity in a closed box,
// whose only goal is to end at rest.
func KnowsAdjoint(s *scene.Scene) bool {
	if len(s.Keyframes) != 1 || s.Footage != nil || len(s.Forces) > 0 || slices.ContainsFunc(s.Vortices, HasTarget) {
		return false
	}
	goal := s.Keyframes[0]
	return goal.Step == s.Domain.Steps && goal.Velocity != nil && goal.Velocity.Faces == nil &&
		s.Domain.Viscosity == 0 && !s.Driven() && s.Wind.Table == nil && !s.Boundary.Has(scene.OpenSide, s.Domain.Dim())
}

// subtract turns a pane into the difference that its content asks for.
func (s *Studio) subtract(p *Pane, c content) {
	of, less, factor := p.Picture.Frame, s.frame(*c.minus, p.Picture.Frame.Step), 1.0
	name, unit := fmt.Sprintf("%s: %s − %s", p.Info.Label, p.Scheme, s.View.Scheme), p.Info.Unit
	if s.View.Beside == ExactAdjoint {
		name, factor = "u* − its exact value", s.Scene().Keyframes[0].Weight
	}
	d := &s.difference
	if !sameFrame(d.of, of) || !sameFrame(d.less, less) {
		d.of, d.less = of, less
		d.frame, d.gap = subtracted(of, less, factor, p.Domain.Dim(), p.Info.Kind == render.Position || p.Info.Kind == render.Vector)
	}
	p.Info, _ = render.Describe(cmp.Or(d.frame.Field, solve.Pressure), p.Domain.Dim())
	p.Info.Label, p.Info.Unit, p.Gap = name, unit, new(d.gap)
	p.Picture.Frame, p.Picture.Range = d.frame, render.Range{}
}

func sameFrame(a, b solve.Frame) bool {
	return a.Field == b.Field && a.Cells == b.Cells && slices.Equal(a.Faces, b.Faces)
}

// subtracted returns of − factor × less, and its norm as a share of the latter's. The frame is named
// for a field that is drawn as it should be: as vectors, or with signs. It is empty if the two do not pair up.
func subtracted(of, less solve.Frame, factor float64, dim int, vectors bool) (frame solve.Frame, gap float64) {
	var miss, size float64
	minus := func(a, b *array.Array) *array.Array {
		out := a.Clone()
		for i, v := range b.Data {
			v *= float32(factor)
			out.Data[i] -= v
			miss, size = miss+float64(out.Data[i])*float64(out.Data[i]), size+float64(v)*float64(v)
		}
		return out
	}
	switch frame.Step = of.Step; {
	case of.Step != less.Step:
	case of.Faces != nil && less.Faces != nil && slices.Equal(of.Faces[0].Shape, less.Faces[0].Shape):
		frame.Field = solve.Velocity
		for axis := range of.Faces {
			frame.Faces = append(frame.Faces, minus(of.Faces[axis], less.Faces[axis]))
		}
	case of.Cells != nil && less.Cells != nil && slices.Equal(of.Cells.Shape, less.Cells.Shape):
		frame.Field, frame.Cells = solve.Pressure, oneChannel(minus(of.Cells, less.Cells), dim, vectors)
	}
	return frame, math.Sqrt(miss / size)
}

// oneChannel gives each cell's length for vectors, and its mean for colours.
func oneChannel(a *array.Array, dim int, vectors bool) *array.Array {
	if len(a.Shape) == dim {
		return a
	}
	out, channels := array.New(a.Shape[:dim]...), a.Shape[dim]
	for cell := range out.Data {
		for _, v := range a.Data[cell*channels:][:channels] {
			if vectors {
				out.Data[cell] = float32(math.Hypot(float64(out.Data[cell]), float64(v)))
			} else {
				out.Data[cell] += v / float32(channels)
			}
		}
	}
	return out
}

// AdjointErrors gives |u* − exact| / |exact| at up to about a hundred of the steps that have been replayed.
func (s *Studio) AdjointErrors() (steps []int, gaps []float64) {
	known := map[[2]*array.Array]float64{}
	for _, adjoint := range s.replays[0].Fresh(solve.AdjointVelocity).Frames {
		velocity, found := s.replays[0].Fresh(solve.Velocity).Nearest(adjoint.Step)
		if !found || velocity.Step != adjoint.Step || adjoint.Step%(s.Scene().Domain.Steps/100+1) != 0 {
			continue
		}
		pair := [2]*array.Array{adjoint.Faces[0], velocity.Faces[0]}
		gap, seen := s.difference.gaps[pair]
		if !seen {
			_, gap = subtracted(adjoint, velocity, s.Scene().Keyframes[0].Weight, len(adjoint.Faces), true)
		}
		known[pair], steps, gaps = gap, append(steps, adjoint.Step), append(gaps, gap)
	}
	s.difference.gaps = known
	return steps, gaps
}
