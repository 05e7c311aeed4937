package export

import (
	"context"
	"fmt"
	"slices"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// Steered returns the scene with keyframes that ask the last step of the options' loop to be as its first one is,
// so that a solve leaves the loop little to blend. Where that cannot be asked, it warns and returns the scene itself.
func (o Options) Steered(ctx context.Context, dev *gpu.Device, s *scene.Scene) (*scene.Scene, error) {
	o = o.withDefaults()
	o.Loop = true
	if err := o.checkSteps(s.Domain); err != nil {
		return nil, err
	}
	first, last := o.span(s.Domain)
	unsteered := func(why string) (*scene.Scene, error) {
		o.Warn(fmt.Sprintf("step %d is not steered to step %d, and the loop is only blended: %s", last, first, why))
		return s, nil
	}
	switch {
	case !s.Varies(scene.VaryWind) || s.Footage != nil:
		return unsteered("the scene has no winds to solve")
	case len(s.Follows) > 0:
		return unsteered("the smoke follows a figure. Choose steps over which that repeats")
	case shapeAt(s, last) != nil:
		return unsteered("it has a keyframe already. Move that earlier, unless it is the same as the first step")
	}
	steered := s.Clone()
	if k := shapeAt(steered, first); k != nil { // The solve will bring the first step to that shape.
		again := *k
		again.Step, again.Hold, again.Shape = last, 0, k.Shape.Clone()
		steered.Keyframes = append(steered.Keyframes, again)
		return steered, steered.Check()
	}
	state, err := stateAt(ctx, dev, s, first)
	if err != nil {
		return nil, err
	}
	if !(state[solve.Smoke].Cells.Sum() > 0) {
		return unsteered("the first has no smoke. Start the loop at a later step")
	}
	for _, step := range []int{first, last} {
		if step > 0 { // Winds before the loop would otherwise be free to change its start.
			steered.Keyframes = append(steered.Keyframes,
				scene.Keyframe{Step: step, Weight: 1, Shape: scene.Painted(state[solve.Smoke].Cells)},
				scene.Keyframe{Step: step, Weight: 1, Velocity: &scene.Velocity{Faces: state[solve.Velocity].Faces}})
		}
	}
	return steered, steered.Check()
}

// shapeAt returns a keyframe for the smoke that holds at a step, or nil.
func shapeAt(s *scene.Scene, step int) *scene.Keyframe {
	i := slices.IndexFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Shape != nil && k.Step <= step && step <= k.Step+k.Hold })
	if i < 0 {
		return nil
	}
	return &s.Keyframes[i]
}

// stateAt runs a scene as far as a step.
func stateAt(ctx context.Context, dev *gpu.Device, s *scene.Scene, step int) (map[solve.Field]solve.Frame, error) {
	short := s.Clone()
	short.Keyframes = nil
	state, fields := map[solve.Field]solve.Frame{}, []solve.Field{solve.Smoke, solve.Velocity}
	running, stop := context.WithCancel(ctx)
	defer stop()
	_, err := solve.Replay(running, dev, short, solve.ReplayOptions{
		Fields: fields,
		Want:   func(at int) bool { return at == step },
		Emit: func(f solve.Frame) error {
			state[f.Field] = f
			if len(state) == len(fields) {
				stop()
			}
			return nil
		},
	})
	if len(state) == len(fields) {
		return state, ctx.Err()
	}
	return nil, err
}
