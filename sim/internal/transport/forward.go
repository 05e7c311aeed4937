package transport

import (
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// ForwardPass is a pass that is carried by its own velocity.
type ForwardPass struct {
	*Pass
	fixedSubsteps int // 0 for as many as each step needs
	pace          pace
}

// NewForwardPass starts from a velocity, which it projects, and from each scalar that is not nil.
func NewForwardPass(g *grid.Grid, s *scene.Scene, step int, velocity lattice.Vectors, scalars map[terms.Scalar]*array.Array) *ForwardPass {
	scratch := g.Device.Scope()
	defer scratch.Close()
	f := &ForwardPass{Pass: NewPass(g, s, s.Method, step, 1), fixedSubsteps: s.FixedSubsteps()}
	f.speed = newSpeedometer(f.grid)
	first := terms.State{Velocity: scratch.Keep(g.Upload(velocity))}
	for k := range terms.ScalarCount {
		if scalars[k] != nil {
			first.SetScalar(k, scratch.Keep(g.UploadCells(scalars[k])))
		}
		f.scalars[k].bounds = boundsOf(scalars[k], terms.ChannelsOf(k, s))
	}
	f.Add(first, nil)
	return f
}

// Close releases everything.
func (f *ForwardPass) Close() {
	f.speed.close()
	f.Pass.Close()
}

// Step advances the flow by one time step, in as many substeps as it needs, and records their midpoints in a history, unless that is nil.
func (f *ForwardPass) Step(history *History) {
	p, scratch := f.Pass, f.grid.Device.Scope()
	defer scratch.Close()
	p.moveTo(0)
	r := f.Rates(scratch, p.Terms, p.State())
	count := f.substeps(r)
	if p.Restarted() && p.scheme.long > 1 {
		p.speed.anticipate()
	}
	p.divide(split{count: count, restarts: count > 1 && len(p.long.velocities)+2*count > p.scheme.long})
	history.putSplit(f.At(), p.split)
	for range count {
		if r == nil || r.Span != p.Span() {
			r = f.Rates(scratch, p.Terms, p.State())
		}
		f.takeSubstep(r, history)
		scratch.Close()
		r = nil
	}
}

// takeSubstep takes the rates at its start.
func (f *ForwardPass) takeSubstep(r *terms.Rates, history *History) {
	p := f.Pass
	mid := p.Halfway(terms.State{Velocity: f.latestProjected(r.Scratch)}, r)
	history.putMidpoint(f.At(), p.substep, mid)
	p.speed.measure(p.flux(r.Scratch, mid), p.Span())
	p.Advance(mid, f.Rates(r.Scratch, p.Terms, mid))
}

func (f *ForwardPass) Rates(scratch *gpu.Scope, terms []terms.Term, state terms.State) *terms.Rates {
	r := f.NewRates(scratch)
	for _, term := range terms {
		term.Add(r, state)
	}
	return r
}

// latestProjected is the newest velocity that is free of divergence. Moved by one that is not,
// the flow would amplify that divergence once it goes over a cell a step.
func (f *ForwardPass) latestProjected(scratch *gpu.Scope) *gpu.Field {
	p := f.Pass
	if p.Restarted() || p.alwaysProjected() {
		return p.smooth
	}
	latest := scratch.Copy(p.long.velocities[len(p.long.velocities)-1])
	p.speed.fast.When(func() { latest.Set(p.smooth) })
	return latest
}

// Courant is the most cells that the flow has moved along an axis in any step so far. It waits for the device.
func (f *ForwardPass) Courant() float64 { return f.speed.courant() }

// LongestMove is the same for a substep.
func (f *ForwardPass) LongestMove() float64 {
	f.speed.courant()
	return f.speed.longest
}

// Own is a scope that lasts as long as the pass.
func (f *ForwardPass) Own() *gpu.Scope { return f.own }

// Present moves the boundary to the present step, and returns the state.
func (f *ForwardPass) Present() terms.State {
	f.moveTo(0)
	return f.State()
}

// Flux is the mean of the present velocity over each whole face.
func (f *ForwardPass) Flux(owner *gpu.Scope) *gpu.Field { return f.flux(owner, f.Present()) }

// Potential is what the last substep's projection removed, or nil in a plain box.
func (f *ForwardPass) Potential() *gpu.Field { return f.pressure }

// Lost is what has left the box of a scalar, or been put inside a body. It is nil while there is none.
func (f *ForwardPass) Lost(k terms.Scalar) *gpu.Field { return f.scalars[k].lost }

// Onward is how far each cell's centre has moved since the long map's restart, or nil at that restart.
func (f *ForwardPass) Onward() *gpu.Field { return f.long.forward }

// Back is the way from each cell's centre to where it was then.
func (f *ForwardPass) Back() *gpu.Field { return f.long.backward() }

// BeforeRestart has a function see Onward just before each restart.
func (f *ForwardPass) BeforeRestart(see func(onward *gpu.Field)) { f.onRestart = see }
