package sim

import (
	"cmp"
	"slices"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Flow is the forward pass.
type Flow struct {
	// History, if set, receives the state at each step's midpoint.
	History *History
	// Queue holds what goals leave for the host to finish. What is still there when the flow closes is dropped.
	Queue gpu.Queue

	grid     *Grid
	scene    *scene.Scene
	first    int   // step
	owners   []int // the stepped obstacle that each cell belongs to, once a force is asked for
	pass     *Pass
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
}

// NewFlowFrom is NewFlow from any step and state.
func NewFlowFrom(g *Grid, s *scene.Scene, start Start) (*Flow, error) {
	if err := g.follow(s); err != nil {
		return nil, err
	}
	if start.Smoke = cmp.Or(start.Smoke, g.setup.Smoke); start.Velocity == nil {
		start.Velocity = g.InitialVelocity(s)
	}
	scratch := g.Device.Scope()
	defer scratch.Close()
	f := &Flow{grid: g, scene: s, first: start.Step, pass: NewPass(g, s, s.Method, start.Step, 1)}
	f.pass.speed = newSpeedometer(g)
	first := State{Velocity: scratch.Keep(g.Upload(start.Velocity))}
	if start.Smoke != nil {
		first.Smoke = scratch.Keep(g.UploadCells(start.Smoke))
	}
	f.pass.Add(first, nil)
	f.pass.smoke.bounds = boundsOf(start.Smoke, s.Channels())
	f.follow(s.Vortices)
	return f, nil
}

// Close releases the flow's storage.
func (f *Flow) Close() {
	f.Queue.Drop()
	f.pass.speed.close()
	f.pass.Close()
}

// AddTerm adds a term that is not the scene's, such as a guide. It must not use smoke.
func (f *Flow) AddTerm(term Term) { f.pass.Terms = append(f.pass.Terms, term) }

// Step advances the flow by one time step and records its midpoint.
func (f *Flow) Step() {
	scratch := f.grid.Device.Scope()
	defer scratch.Close()
	f.pass.moveTo(0)
	mid := f.pass.Halfway(State{Velocity: f.latestProjected(scratch)}, f.rates(scratch, f.pass.Terms, f.pass.State()))
	f.History.putMidpoint(f.At(), mid)
	f.pass.speed.measure(f.pass.flux(scratch, mid))
	f.pass.Advance(mid, f.rates(scratch, f.pass.Terms, mid))
	if f.Restarted() && f.pass.scheme.long > 1 {
		f.pass.speed.anticipate()
	}
}

func (f *Flow) rates(scratch *gpu.Scope, terms []Term, state State) *Rates {
	r := NewRates(f.At(), scratch)
	for _, term := range terms {
		term.Add(r, state)
	}
	return r
}

// latestProjected is the newest velocity that is free of divergence. Moved by one that is not,
// the flow would amplify that divergence once it goes over a cell a step.
func (f *Flow) latestProjected(scratch *gpu.Scope) *gpu.Field {
	p := f.pass
	if p.Restarted() || p.alwaysProjected() {
		return p.smooth
	}
	latest := scratch.Copy(p.long.velocities[len(p.long.velocities)-1])
	p.speed.fast.When(func() { latest.Set(p.smooth) })
	return latest
}

// Wind is the scene's winds on the flow's grid, or nil.
func (f *Flow) Wind() *Wind {
	for _, term := range f.pass.Terms {
		if w, ok := term.(*windTerm); ok {
			return w.Wind
		}
	}
	return nil
}

// Courant is the most cells that the flow has moved along an axis in any step so far. It waits for the device.
func (f *Flow) Courant() float64 { return f.pass.speed.courant() }

// At is the present step.
func (f *Flow) At() int { return f.pass.At() }

// Restarted reports whether the long map has just restarted.
func (f *Flow) Restarted() bool { return f.pass.Restarted() }

// Velocity returns the velocity in cells a step.
func (f *Flow) Velocity() *gpu.Field { return f.pass.Velocity(f.grid.newOnFaces()) }

// SetVelocity replaces the velocity by the projection of one in cells a step.
func (f *Flow) SetVelocity(v lattice.Vectors) {
	scratch := f.grid.Device.Scope()
	defer scratch.Close()
	jump := scratch.Keep(f.grid.Upload(v))
	f.pass.Add(State{Velocity: plus(jump, jump, -1, f.pass.covector)}, nil)
}

// SmokeLost is the sum of the smoke that has left the box or was put inside an obstacle, less what would have faded since.
func (f *Flow) SmokeLost() float64 {
	if f.pass.smoke.lost == nil {
		return 0
	}
	return f.grid.DownloadCells(f.pass.smoke.lost).Sum()
}

// Smoke returns the smoke, or nil if there is none.
func (f *Flow) Smoke() *gpu.Field {
	if smoke := f.pass.Smoke(); smoke != nil {
		return smoke.Clone()
	}
	return nil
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
	return f.forceOf(func(term Term) bool { _, is := term.(*windTerm); return is })
}

// BodyForce is Force for every term but viscosity.
func (f *Flow) BodyForce() lattice.Vectors {
	return f.forceOf(func(term Term) bool { _, is := term.(*viscosity); return !is })
}

func (f *Flow) forceOf(counts func(Term) bool) lattice.Vectors {
	scratch := f.grid.Device.Scope()
	defer scratch.Close()
	terms := slices.DeleteFunc(slices.Clone(f.pass.Terms), func(term Term) bool { return !counts(term) })
	if force := f.rates(scratch, terms, f.pass.State()).Velocity.Field(); force != nil {
		return f.grid.Download(force)
	}
	return f.grid.Box.Vectors()
}
