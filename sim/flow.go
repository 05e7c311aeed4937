package sim

import (
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// fastCourant is the cells a step past which the transport takes more care.
const fastCourant = 2.2

// Flow is the forward pass.
type Flow struct {
	// History, if set, receives each step's midpoint velocity.
	History *History

	grid      *Grid
	transport *Transport
	viscosity float64
	courant   float64
	wind      *Wind
	force     *gpu.Field // of the steps in blowing
	blowing   Blend
	vortices  []scene.Vortex
	tracers   [][2]float64 // as at the long map's restart, in cells
}

// NewFlow starts a scene's flow on a grid, which may have other cells and steps than the scene.
func NewFlow(g *Grid, s *scene.Scene) (*Flow, error) {
	smoke, err := s.SmokeOn(g.Box)
	if err != nil {
		return nil, err
	}
	f := &Flow{grid: g, transport: NewTransport(g, s.Method, 0, 1), viscosity: g.CellViscosity(s.Domain.Viscosity)}
	velocity := g.Upload(g.InitialVelocity(s))
	defer velocity.Release()
	f.transport.Add(velocity, nil, nil)
	if smoke != nil {
		f.transport.scalars, f.transport.bounds = g.UploadCells(smoke), boundsOf(smoke, s.Channels())
	}
	if s.Wind.Table != nil {
		f.wind = NewWind(g, s.Wind.Table)
	}
	f.follow(s.Vortices)
	return f, nil
}

// Close releases the flow's storage.
func (f *Flow) Close() {
	f.transport.Close()
	Replace(&f.force, nil)
}

// Step advances the flow by one time step and records its midpoint velocity.
func (f *Flow) Step() {
	t := f.transport
	f.blow()
	source := f.source(t.Rough())
	mid := t.Halfway(t.latest(), source)
	f.History.Put(Key{Step: t.Step()}, mid)
	courant := f.grid.largest(mid)
	f.courant, t.fast = max(f.courant, courant), courant > fastCourant
	if f.viscosity > 0 {
		Replace(&source, f.source(mid))
		defer source.Release()
	}
	t.Advance(mid, source)
}

// source is the force plus viscosity. With no viscosity it is the force itself, which the flow keeps.
func (f *Flow) source(velocity *gpu.Field) *gpu.Field {
	if f.viscosity == 0 {
		return f.force
	}
	laplacian := f.grid.Laplacian(velocity, f.viscosity)
	defer laplacian.Release()
	return Plus(f.force, f.viscosity, laplacian)
}

func (f *Flow) blow() {
	if f.wind == nil {
		return
	}
	if blend := f.wind.Blend(f.At()); !blend.Equal(f.blowing) {
		Replace(&f.force, nil)
		if f.blowing = blend; len(blend) > 0 {
			f.force = f.grid.Upload(f.wind.Force(blend))
		}
	}
}

// Wind is the scene's winds on the flow's grid, or nil.
func (f *Flow) Wind() *Wind { return f.wind }

// Courant is the most cells that the flow has moved along an axis in any step so far.
func (f *Flow) Courant() float64 { return f.courant }

// At is the present step.
func (f *Flow) At() int { return f.transport.Step() }

// Restarted reports whether the long map has just restarted.
func (f *Flow) Restarted() bool { return f.transport.Restarted() }

// Velocity returns the velocity in cells a step.
func (f *Flow) Velocity() *gpu.Field { return f.transport.Covector() }

// Smoke returns the smoke, or nil if there is none.
func (f *Flow) Smoke() *gpu.Field { return f.transport.Scalars() }

// FlowMap returns where each cell's centre was at the long map's last restart, in world units.
func (f *Flow) FlowMap() *array.Array {
	g := f.grid
	places, dim := g.DownloadCells(f.transport.longMap.back()), len(g.Box)
	for cell, at := range g.Box.All() {
		for axis := range dim {
			places.Data[cell*dim+axis] = (places.Data[cell*dim+axis] + float32(at[axis]) + 0.5) * float32(g.Domain.CellSize())
		}
	}
	return places
}

// RecordSmoke puts the present smoke in the history, as the backward pass needs it at a goal.
func (f *Flow) RecordSmoke() {
	smoke := f.Smoke()
	if smoke == nil {
		smoke = f.grid.Device.Field(f.grid.Box, 1).Clear()
	}
	defer smoke.Release()
	f.History.Put(Key{Smoke: true, Step: f.At()}, smoke)
}

// Force returns the force from this step to the next, in cells a step².
func (f *Flow) Force() lattice.Vectors {
	if f.blow(); f.force == nil {
		return f.grid.Box.Vectors()
	}
	return f.grid.Download(f.force)
}
