package footage

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"fmt"
	"slices"

	"backdraft/adjoint/internal/measure"
	"backdraft/adjoint/internal/phase"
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

// measuring is the one phase of a measurement. It fits a few frames at a time, and takes solve.iterations for each such stretch.
type measuring struct{}

// Run implements phase.Phase.
func (measuring) Run(ctx context.Context, v *phase.Solver) error {
	m, err := measure.New(ctx, v.Device, v.Scene)
	if err != nil {
		return err
	}
	if v.Private != nil {
		m.State = measure.State{}
		if gob.NewDecoder(bytes.NewReader(v.Private)).Decode(&m.State) != nil || !m.Sound() {
			return phase.Damaged()
		}
	}
	v.Result, m.Status, m.Done = m.Scene, v.Status, v.SaveIfDue
	v.Keep = func() ([]byte, error) {
		var state bytes.Buffer
		err := gob.NewEncoder(&state).Encode(m.State)
		return state.Bytes(), err
	}
	m.Improved = func(loss float64) error {
		if err := v.Record(loss, nil, v.Scene.Domain.Cells); err != nil || !v.Late() {
			return err
		}
		return phase.ErrLimit
	}
	err = m.Run(ctx)
	v.Warnings = measuredShortfall(m)
	return cmp.Or(err, phase.ErrLimit) // The checkpoint stays here, since the result is in this phase's state.
}

// farMismatch is the share of two frames' detail that may differ, once the one has been carried onto the other.
const farMismatch = 0.75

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
