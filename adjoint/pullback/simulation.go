// Package pullback makes a scene's flow a function of arrays, and pulls any derivative by its last state
// back to its first state, its forces and its viscosity. It is for a loss or a network of the caller's own.
//
// Arrays have the layout and the world units of the .npy outputs. A derivative is by each entry
// of an array, and not per unit of volume. The scene's goals and unknowns play no part.
package pullback

import (
	"context"
	"errors"
	"fmt"

	"backdraft/adjoint/internal/tape"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// State is a flow at one step, or a derivative by it. Any array may be nil.
type State struct {
	Velocity array.Faces
	Smoke    *array.Array
}

// Inputs is what a run is given, or the derivative by that. The scene supplies whatever is nil.
type Inputs struct {
	State
	// Force is an acceleration beside the scene's winds. Its arrays have a first axis of steps.
	Force     array.Faces
	Viscosity *float64
}

// Span is the scene's steps that a run takes. Winds, sources and obstacles follow the scene's clock.
type Span struct{ Start, Steps int }

// ErrBlownUp is wrapped by the error for a flow, or a derivative, that grew without bound.
var ErrBlownUp = tape.ErrBlownUp

// Simulation is a scene on a device. Like the device, it belongs to one goroutine.
type Simulation struct {
	scene   *scene.Scene
	grid    *sim.Grid
	initial State
	tapes   map[*Tape]bool
	budget  int64 // of memory, for all the tapes together
}

// New prepares a scene on its own grid.
func New(d *gpu.Device, s *scene.Scene) (*Simulation, error) {
	if err := errors.Join(s.Check(), d.Err()); err != nil {
		return nil, err
	}
	setup, err := sim.NewSetup(s, s.Domain)
	if err != nil {
		return nil, err
	}
	m := &Simulation{scene: s.Clone(), grid: setup.NewGrid(d), tapes: map[*Tape]bool{}, budget: sim.NewHistory().Budget}
	if m.initial, err = m.Forward(context.Background(), Inputs{}, Span{}); err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

// Close releases the simulation's storage, and that of its tapes.
func (m *Simulation) Close() {
	for t := range m.tapes {
		t.Close()
	}
	m.grid.Close()
}

// Initial is the scene's own state at step 0. Its arrays must not be changed.
func (m *Simulation) Initial() State { return m.initial }

// Forward runs the flow and returns its last state. The first velocity and the forces are projected, as a scene's are.
func (m *Simulation) Forward(ctx context.Context, in Inputs, span Span) (State, error) {
	return m.forward(ctx, in, span, nil)
}

func (m *Simulation) sceneWith(in Inputs) *scene.Scene {
	s := *m.scene
	if in.Viscosity != nil {
		s.Domain.Viscosity = *in.Viscosity
	}
	return &s
}

// forward keeps the run on a tape, unless that is nil.
func (m *Simulation) forward(ctx context.Context, in Inputs, span Span, t *tape.Tape) (last State, err error) {
	if err := m.checkInputs(in, span); err != nil {
		return State{}, err
	}
	if span.Start > 0 && m.scene.Heating() != nil {
		return State{}, m.scene.Errorf("heat", "a state does not hold the temperature, so a run of a scene with heat must start at step 0")
	}
	g, end := m.grid, span.Start+span.Steps
	run := tape.Run{Until: end, LastSmoke: end, NeedsSmoke: func(step int) bool { return step == end }}
	run.From.Start = sim.Start{Step: span.Start, Smoke: in.Smoke}
	if given(in.Velocity) {
		run.From.Velocity = g.FromFaces(1/g.Speed(), completed(in.Velocity, m.initial.Velocity))
	}
	own := g.Device.Scope()
	defer own.Close()
	if given(in.Force) {
		run.Terms = []sim.Term{newGivenForce(g, own, in.Force, span.Start)}
	}
	run.Sense = func(flow *sim.Flow) error {
		if flow.At() == end {
			last.Velocity = g.Faces(g.Speed(), g.Take(flow.Velocity()))
			last.Smoke = tape.TakeSmoke(g, flow.Smoke(), m.scene.Channels())
		}
		return nil
	}
	_, err = t.Record(ctx, g, m.sceneWith(in), run)
	if failure, blewUp := errors.AsType[*tape.BlowUp](err); blewUp {
		err = m.blownUp(failure.Step)
	} else if err == nil && !finite(last.arrays()) {
		err = m.blownUp(end)
	}
	if err != nil {
		return State{}, err
	}
	return last, nil
}

func (m *Simulation) blownUp(step int) error {
	if err := m.grid.Device.Err(); err != nil {
		return err
	}
	const advice = "it moves too far in one step; use a smaller domain.dt with more steps, or a weaker velocity or force"
	return fmt.Errorf("%w by step %d: %s", ErrBlownUp, step, advice)
}
