// Package tape runs a flow from any state over any steps, and pulls derivatives at any of those steps back to
// its start and its controls. Solving, checking, replaying, measuring footage and Python all go through it.
package tape

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// Origin is where a run begins. The zero value is the scene's own state at step 0.
type Origin struct {
	sim.Start
	// Snapshot, unless nil, takes the place of Start. The flow then goes on exactly as the one that it was taken from.
	Snapshot *sim.Snapshot
}

// At is the origin's step.
func (o Origin) At() int {
	if o.Snapshot != nil {
		return o.Snapshot.Step
	}
	return o.Step
}

// Run says how to make a forward pass. Any of its functions may be nil.
type Run struct {
	From  Origin
	Until int
	// Limit is the most cells a step, past which the flow counts as blown up. With zero, only Flow.BlownUp says so.
	Limit float64
	// Terms are added to the scene's own.
	Terms []sim.Term
	// NeedsSmoke reports whether a derivative by the smoke may be given at a step, up to LastSmoke.
	NeedsSmoke func(step int) bool
	LastSmoke  int
	// Sense and then Look see the flow at every step. Look may wait for the device, and its time is not counted.
	Sense, Look func(*sim.Flow) error
	// Steer comes before every step.
	Steer func(*sim.Flow) error
}

// Stats describes a forward pass.
type Stats struct {
	Courant float64 // the most cells that the flow moved along an axis in any step
	Seconds float64
}

// ErrBlownUp is wrapped by the error for a flow that grew without bound.
var ErrBlownUp = errors.New("the flow blew up")

// BlowUp is ErrBlownUp, with the step by which it was seen.
type BlowUp struct{ Step int }

func (b *BlowUp) Error() string {
	const advice = "it moves too far in one step; use a smaller domain.dt with more steps, more domain.substeps, or weaker vortices or winds"
	return fmt.Sprintf("%v by step %d: %s", ErrBlownUp, b.Step, advice)
}

func (*BlowUp) Unwrap() error { return ErrBlownUp }

// Tape holds what the backward pass needs of the latest run. A nil one runs the flow and keeps nothing.
type Tape struct {
	History *sim.History

	grid        *sim.Grid
	scene       *scene.Scene
	first, last int
}

// New returns an empty tape, which the caller closes.
func New() *Tape { return &Tape{History: sim.NewHistory()} }

// Close frees the tape's memory and disk.
func (t *Tape) Close() {
	if t != nil {
		t.History.Close()
	}
}

// Play runs a scene on a grid, and keeps nothing.
func Play(ctx context.Context, g *sim.Grid, s *scene.Scene, r Run) (Stats, error) {
	return (*Tape)(nil).Record(ctx, g, s, r)
}

// Record runs a scene on a grid, in place of what the tape held.
func (t *Tape) Record(ctx context.Context, g *sim.Grid, s *scene.Scene, r Run) (Stats, error) {
	clock := startClock(g.Device)
	flow, err := r.start(g, s)
	if err != nil {
		return Stats{}, err
	}
	defer flow.Close()
	if t != nil {
		t.History.Reset()
		t.grid, t.scene, t.first, t.last = g, s, flow.At(), r.Until
		flow.History = t.History
	}
	for ; ; flow.Step() {
		if r.blownUp(flow) {
			return Stats{}, cmp.Or[error](g.Device.Err(), &BlowUp{flow.At()})
		}
		if t != nil && r.keepsSmoke(flow) {
			flow.RecordSmoke()
		}
		err = call(r.Sense, flow)
		if err == nil && r.Look != nil {
			err = clock.without(func() error { return r.Look(flow) })
		}
		if err := errors.Join(err, t.failure(ctx, g)); err != nil {
			return Stats{}, err
		}
		if flow.At() >= r.Until {
			flow.Queue.Flush()
			return Stats{Courant: flow.Courant(), Seconds: clock.seconds()}, g.Device.Err()
		}
		if err := call(r.Steer, flow); err != nil {
			return Stats{}, err
		}
	}
}

func (r Run) start(g *sim.Grid, s *scene.Scene) (*sim.Flow, error) {
	flow, err := sim.NewFlowFrom(g, s, r.From.Start)
	if err != nil {
		return nil, err
	}
	for _, term := range r.Terms {
		flow.AddTerm(term)
	}
	if r.From.Snapshot == nil {
		return flow, nil
	}
	if err := flow.Restore(r.From.Snapshot); err != nil {
		flow.Close()
		return nil, err
	}
	return flow, nil
}

// blownUp waits for the device, so a run that nobody watches asks only now and then.
func (r Run) blownUp(flow *sim.Flow) bool {
	const every = 10
	if r.Look == nil && r.Steer == nil && flow.At() < r.Until && flow.At()%every != 0 {
		return false
	}
	return flow.BlownUp() || r.Limit > 0 && flow.Courant() > r.Limit
}

// keepsSmoke holds where a derivative by the smoke enters, and at the restarts through which it then passes.
func (r Run) keepsSmoke(flow *sim.Flow) bool {
	return r.NeedsSmoke != nil && flow.At() <= r.LastSmoke && (flow.Restarted() || r.NeedsSmoke(flow.At()))
}

func call(f func(*sim.Flow) error, flow *sim.Flow) error {
	if f == nil {
		return nil
	}
	return f(flow)
}

func (t *Tape) failure(ctx context.Context, g *sim.Grid) error {
	if t != nil && t.History.Err() != nil {
		return t.History.Err()
	}
	if err := g.Device.Err(); err != nil {
		return err
	}
	return ctx.Err()
}

// TakeSmoke downloads and releases a field of smoke, or gives zeros for nil.
func TakeSmoke(g *sim.Grid, field *gpu.Field, channels int) *array.Array {
	if field == nil {
		return array.OnCells(g.Box, channels)
	}
	defer field.Release()
	return g.DownloadCells(field)
}
