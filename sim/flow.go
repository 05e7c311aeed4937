package sim

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
	"backdraft/sim/internal/transport"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Flow is the forward pass.
type Flow struct {
	// History, if set, receives the state at each step's midpoint.
	History *History
	// Queue holds what goals leave for the host to finish. What is still there when the flow closes is dropped.
	Queue gpu.Queue

	grid     grid.Operators
	scene    *scene.Scene
	first    int   // step
	owners   []int // the stepped obstacle that each cell belongs to, once a force is asked for
	pass     *transport.ForwardPass
	vortices []scene.Vortex
	tracers  [][2]float64 // as at the long map's restart, in cells
}

// NewFlow starts a scene's flow on a grid, which may have other cells and steps than the scene.
func NewFlow(g *Grid, s *scene.Scene) (*Flow, error) { return NewFlowFrom(g, s, Start{}) }

// Start is the step and the state that a flow begins with. What is nil is the scene's own at step 0.
type Start struct {
	Step     int
	Velocity lattice.Vectors // in cells a step, before projection
	Smoke    *array.Array
	Scalars  map[Scalar]*array.Array // the others
}

// NewFlowFrom is NewFlow from any step and state.
func NewFlowFrom(on *Grid, s *scene.Scene, start Start) (*Flow, error) {
	g := grid.Operators{Grid: on}
	if err := g.Follow(s); err != nil {
		return nil, err
	}
	if start.Velocity == nil {
		start.Velocity = g.InitialVelocity(s)
	}
	scalars := map[Scalar]*array.Array{}
	for _, k := range Scalars() {
		scalars[k] = cmp.Or(start.Scalars[k], terms.First(k, g, s))
	}
	scalars[Smoke] = cmp.Or(start.Smoke, scalars[Smoke])
	f := &Flow{grid: g, scene: s, first: start.Step, pass: transport.NewForwardPass(on, s, start.Step, start.Velocity, scalars)}
	f.follow(s.Vortices)
	return f, nil
}

// Close releases the flow's storage.
func (f *Flow) Close() {
	f.Queue.Drop()
	f.pass.Close()
}

// AddTerm adds a term that is not the scene's, such as a guide. It must not use smoke.
func (f *Flow) AddTerm(term Term) { f.pass.Terms = append(f.pass.Terms, term) }

// Step advances the flow by one time step, in as many substeps as it needs, and records their midpoints.
func (f *Flow) Step() { f.pass.Step(f.History) }

// Wind is the scene's winds on the flow's grid, or nil.
func (f *Flow) Wind() *Wind {
	for _, term := range f.pass.Terms {
		if w, ok := term.(*terms.WindTerm); ok {
			return w.Wind
		}
	}
	return nil
}

// Courant is the most cells that the flow has moved along an axis in any step so far. It waits for the device.
func (f *Flow) Courant() float64 { return f.pass.Courant() }

// BlownUp reports whether any substep so far has moved the flow over half the box, or by what is not a number. It waits for the device.
func (f *Flow) BlownUp() bool { return f.pass.LongestMove() > float64(slices.Max(f.grid.Box))/2 }

// Substeps is how many the last step took.
func (f *Flow) Substeps() int { return int(math.Round(1 / f.pass.Span())) }

// At is the present step.
func (f *Flow) At() int { return f.pass.At() }

// Restarted reports whether the long map has just restarted.
func (f *Flow) Restarted() bool { return f.pass.Restarted() }

// Velocity returns the velocity in cells a step.
func (f *Flow) Velocity() *gpu.Field { return f.pass.Velocity(f.grid.NewOnFaces()) }

// SetVelocity replaces the velocity by the projection of one in cells a step.
func (f *Flow) SetVelocity(v lattice.Vectors) {
	scratch := f.grid.Device.Scope()
	defer scratch.Close()
	jump := scratch.Keep(f.grid.Upload(v))
	f.pass.Add(State{Velocity: grid.Plus(jump, jump, -1, f.pass.State().Projected)}, nil)
}

// SmokeLost is the sum of the smoke that has left the box or was put inside an obstacle, less what would have faded since.
func (f *Flow) SmokeLost() float64 {
	if f.pass.Lost(Smoke) == nil {
		return 0
	}
	return f.grid.DownloadCells(f.pass.Lost(Smoke)).Sum()
}

// Scalar returns the field of one, or nil if there is none.
func (f *Flow) Scalar(k Scalar) *gpu.Field {
	if field := f.pass.Scalar(k); field != nil {
		return field.Clone()
	}
	return nil
}

// Smoke is Scalar(Smoke).
func (f *Flow) Smoke() *gpu.Field { return f.Scalar(Smoke) }

// Unripple evens out stripes of one cell in the smoke, unless that is part of the way through a long map. The adjoint takes no account of it.
func (f *Flow) Unripple() { f.pass.Unripple() }

// State returns the present step, velocity and scalars, for another flow to start from. That goes on as this one does only
// to the tolerance of the projections, and with a fresh long map: see Snapshot.
func (f *Flow) State() Start {
	start := Start{Step: f.At(), Velocity: f.grid.Take(f.Velocity()), Scalars: map[Scalar]*array.Array{}}
	for _, k := range Scalars() {
		if field := f.pass.Scalar(k); field != nil {
			start.Scalars[k] = f.grid.DownloadCells(field)
		}
	}
	return start
}

// RecordSmoke puts the present smoke in the history, as the backward pass needs it at a goal.
func (f *Flow) RecordSmoke() {
	smoke := f.pass.Smoke()
	if smoke == nil {
		smoke = f.grid.Device.Field(f.grid.Box, 1).Clear()
		defer smoke.Release()
	}
	f.History.Put(Key{Smoke: true, Step: f.At()}, smoke)
}

// Force returns the winds' force from this step to the next, in cells a step².
func (f *Flow) Force() lattice.Vectors {
	return f.forceOf(func(term Term) bool { _, is := term.(*terms.WindTerm); return is })
}

// BodyForce is Force for every term but viscosity.
func (f *Flow) BodyForce() lattice.Vectors {
	return f.forceOf(func(term Term) bool { _, is := term.(*terms.Viscosity); return !is })
}

func (f *Flow) forceOf(counts func(Term) bool) lattice.Vectors {
	scratch := f.grid.Device.Scope()
	defer scratch.Close()
	terms := slices.DeleteFunc(slices.Clone(f.pass.Terms), func(term Term) bool { return !counts(term) })
	if force := f.pass.Rates(scratch, terms, f.pass.State()).Velocity.Field(); force != nil {
		return f.grid.Download(force)
	}
	return f.grid.Box.Vectors()
}

// Snapshot returns the flow's state, or nil unless it has just restarted.
func (f *Flow) Snapshot() *Snapshot {
	s := f.pass.Snapshot()
	if s != nil {
		s.Tracers = f.tracers
	}
	return s
}

// Restore moves a new flow to a snapshot of the same scene on the same grid.
func (f *Flow) Restore(s *Snapshot) error {
	if len(s.Tracers) != len(f.tracers) || !f.pass.Restore(s) {
		return errors.New("the snapshot is of another flow")
	}
	f.tracers = s.Tracers
	return nil
}
