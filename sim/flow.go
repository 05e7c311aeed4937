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
	first    int // step
	pace     pace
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

// Step advances the flow by one time step, in as many substeps as it needs, and records their midpoints.
func (f *Flow) Step() {
	p, scratch := f.pass, f.grid.Device.Scope()
	defer scratch.Close()
	p.moveTo(0)
	r := f.rates(scratch, p.Terms, p.State())
	count := f.substeps(r)
	if p.Restarted() && p.scheme.long > 1 {
		p.speed.anticipate()
	}
	p.divide(split{count: count, restarts: count > 1 && len(p.long.velocities)+2*count > p.scheme.long})
	f.History.putSplit(f.At(), p.split)
	for range count {
		if r == nil || r.span != p.Span() {
			r = f.rates(scratch, p.Terms, p.State())
		}
		f.substep(r)
		scratch.Close()
		r = nil
	}
}

// substep takes the rates at its start.
func (f *Flow) substep(r *Rates) {
	p := f.pass
	mid := p.Halfway(State{Velocity: f.latestProjected(r.Scratch)}, r)
	f.History.putMidpoint(f.At(), p.substep, mid)
	p.speed.measure(p.flux(r.Scratch, mid), p.Span())
	p.Advance(mid, f.rates(r.Scratch, p.Terms, mid))
}

func (f *Flow) rates(scratch *gpu.Scope, terms []Term, state State) *Rates {
	r := f.pass.NewRates(scratch)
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

// BlownUp reports whether any substep so far has moved the flow over half the box, or by what is not a number. It waits for the device.
func (f *Flow) BlownUp() bool {
	f.pass.speed.courant()
	return f.pass.speed.longest > float64(slices.Max(f.grid.Box))/2
}

// Substeps is how many the last step took.
func (f *Flow) Substeps() int { return f.pass.split.count }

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
