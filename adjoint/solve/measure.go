package solve

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"backdraft/adjoint/internal/measure"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// isClosedPair reports whether a velocity is to come from two frames of a flow that stays in its box. They say too
// little of it, and a fit with no prior would go on to follow their noise. So they are measured too.
func isClosedPair(ctx context.Context, s *scene.Scene) bool {
	if !slices.Equal(s.Solve.Vary, []scene.Unknown{scene.VaryVelocity}) || len(s.Unmeasured()) > 0 ||
		s.Boundary.Has(scene.OpenSide, 2) || s.Boundary.Has(scene.Inflow, 2) {
		return false
	}
	clip, _ := s.Clip(ctx) // Whatever needs the frames reports an error.
	if clip == nil || len(clip.Times) > 2 && clip.Times[2]*float64(s.Footage.Every) <= float64(s.Domain.Steps) {
		return false
	}
	glimpse, err := measure.Glance(ctx, s)
	return err == nil && glimpse.Crossed == [2][2]bool{}
}

// measureFootage is the solve of a scene that is [scene.Scene.Measured], or a closed pair.
func (v *solver) measureFootage(ctx context.Context, d *gpu.Device, s *scene.Scene) (*Result, error) {
	m, err := newMeasurer(ctx, d, s)
	if err != nil {
		return nil, err
	}
	if v.problem = (&problem{device: d, scene: s}); v.progress == nil {
		v.progress = &progress{Problem: s.Fingerprint()}
	} else {
		m.State = *v.Measured
	}
	v.Measured, v.began = &m.State, v.began.Add(-time.Duration(v.Seconds*float64(time.Second)))
	m.Status, m.Done = v.status, v.saveIfDue
	m.Improved = func(loss float64) error {
		iteration := Iteration{Number: len(v.Iterations) + 1, Seconds: v.elapsed(), Loss: loss, Cells: s.Domain.Cells}
		if v.Iterations = append(v.Iterations, iteration); v.options.Improved != nil {
			v.options.Improved(iteration, m.Scene())
		}
		if v.late() {
			return errLate
		}
		return nil
	}
	if err = v.saveIfDue(); err == nil {
		err = m.Run(ctx)
	}
	if errors.Is(err, errLate) {
		err = nil
	} else if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = ctx.Err()
	}
	if saveErr := v.save(); err == nil {
		err = saveErr
	}
	result := &Result{Scene: m.Scene(), Iterations: v.Iterations}
	if err == nil {
		result.Warnings = measuredShortfall(m)
	}
	return result, err
}

func newMeasurer(ctx context.Context, d *gpu.Device, s *scene.Scene) (*measure.Measurer, error) {
	if err := checkOn(d, s); err != nil {
		return nil, err
	}
	return measure.New(ctx, d, s)
}

// measuredShortfall says which frames a measurement that has ended does not explain.
func measuredShortfall(m *measure.Measurer) (warnings []string) {
	if n := len(m.Lost); n > 0 {
		warnings = append(warnings, fmt.Sprintf("the fluid could not be followed from one frame to the next %d times, first after frame %.0f; "+
			"the flow there is only carried on. Those frames may show a cut, or too large a shift", n, m.Lost[0]))
	}
	if left := m.Unfitted(); left > 0 {
		warnings = append(warnings, fmt.Sprintf("solve.seconds stopped the solve with %d frames to go, and their flow is only a forecast; raise it and use --resume", left))
	}
	if m.Mismatch > farMismatch {
		warnings = append(warnings, fmt.Sprintf("the frames have little in common even where the flow takes them: %.0f%% of their detail differs. "+
			"Look at the field unexplained, and try a footage.mask, unseen sides, or frames that are closer in time", 100*min(m.Mismatch, 1)))
	}
	return warnings
}

// refuseMeasured stops work that needs one simulation of the scene's own box.
func refuseMeasured(s *scene.Scene, cure string) error {
	if !s.Measured() {
		return nil
	}
	return s.Errorf("footage", "this flow is measured in stretches, frame against frame, and is not one simulation; %s", cure)
}
