package sim

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// emission is the smoke that the sources add. It does not depend on the flow, so it adds nothing to the adjoint.
type emission struct {
	grid    *Grid
	sources []scene.Source
	fields  []*gpu.Field // each source's, in a second at a rate of 1
	peaks   []*bounds
}

func newEmission(g *Grid, s *scene.Scene, own *gpu.Scope) Term {
	if len(s.Sources) == 0 {
		return nil
	}
	e := &emission{grid: g, sources: s.Sources}
	for _, drawn := range g.setup.Emissions {
		e.fields, e.peaks = append(e.fields, own.Keep(g.UploadCells(drawn))), append(e.peaks, boundsOf(drawn, s.Channels()))
	}
	return e
}

// SecondsOn is how long a source is on, from a step to the next.
func (g *Grid) SecondsOn(source scene.Source, step int) float64 {
	return source.Seconds(g.Seconds(step))
}

func (e *emission) Add(r *Rates, _ State) {
	for i, field := range e.fields {
		if dose := e.sources[i].Dose(e.grid.Seconds(r.Step)); dose > 0 {
			r.Smoke.Add(dose, field)
			for channel, peak := range e.peaks[i].most {
				r.MostEmitted[channel] += dose * peak
			}
		}
	}
}

func (*emission) AddAdjoint(*Rates, State, State) {}

func (*emission) UsesSmoke() bool { return true }

// drive draws the fluid in each source that has a velocity toward it, at the rate of once a step.
// That is about the fastest that the midpoint rule takes without overshooting.
type drive struct {
	grid       *Grid
	sources    []scene.Source
	made       []jetState // what the fields were made for
	grip, pull *gpu.Field // the force is pull − grip × velocity
}

// jetState is how a source drives during one step.
type jetState struct {
	on       float32 // the part of the step
	velocity [3]float32
}

// SourceVelocity is what a source drives the fluid toward from a step to the next, in cells a step.
func (g *Grid) SourceVelocity(source scene.Source, step int) (velocity [3]float32) {
	start, stop := source.On(g.Seconds(step))
	for axis, v := range source.VelocityCurve.Vector(start, stop, source.Velocity) {
		velocity[axis] = float32(v / g.Speed())
	}
	return velocity
}

func newDrive(g *Grid, s *scene.Scene, own *gpu.Scope) Term {
	if !slices.ContainsFunc(s.Sources, func(source scene.Source) bool { return source.Velocity != nil }) {
		return nil
	}
	return &drive{grid: g, sources: s.Sources, grip: g.OnFaces(own), pull: g.OnFaces(own)}
}

// CoverOnFaces returns how much of each face a shape covers, given its values on the cells. A colour counts by its brightest part.
func (g *Grid) CoverOnFaces(shape *array.Array) lattice.Vectors {
	faces, channels := g.Vectors(), len(shape.Data)/g.Box.Count()
	cover := func(cell int) float32 { return min(slices.Max(shape.Data[cell*channels:][:channels]), 1) }
	for cell, at := range g.Box.All() {
		for axis := range faces {
			below := cell - min(at[axis], 1)*g.Box.Stride(axis)
			if at[axis] == 0 && g.boundary.Periodic[axis] {
				below += (g.Box[axis] - 1) * g.Box.Stride(axis)
			}
			faces[axis][cell] = (cover(cell) + cover(below)) / 2
			if n, stride := g.Box[axis], g.Box.Stride(axis); at[axis] == n-1 && g.boundary.Faces[axis] > n {
				faces[axis][g.Box.Count()+cell/(n*stride)*stride+cell%stride] = cover(cell)
			}
		}
	}
	return faces
}

// prepare reports whether any source drives during a step.
func (d *drive) prepare(step int) bool {
	g, jets, blows := d.grid, make([]jetState, len(d.sources)), false
	for i, source := range d.sources {
		if on := float32(g.SecondsOn(source, step) / g.Domain.Dt); on > 0 && source.Velocity != nil {
			jets[i], blows = jetState{on, g.SourceVelocity(source, step)}, true
		}
	}
	if !blows || slices.Equal(jets, d.made) {
		return blows
	}
	grip, pull := g.Vectors(), g.Vectors()
	for i, jet := range jets {
		if jet.on == 0 {
			continue
		}
		for axis, cover := range g.CoverOnFaces(g.setup.SourceCovers[i]) {
			lattice.AddScaled(grip[axis], jet.on, cover)
			lattice.AddScaled(pull[axis], jet.on*jet.velocity[axis], cover)
		}
	}
	for axis := range grip {
		for face, total := range grip[axis] {
			// Sources that overlap drive toward their mean.
			grip[axis][face], pull[axis][face] = min(total, 1), pull[axis][face]/max(total, 1)
		}
	}
	d.grip.Become(g.Upload(grip))
	d.pull.Become(g.Upload(pull))
	d.made = jets
	return true
}

func (d *drive) add(r *Rates, velocity *gpu.Field, gain float64) {
	if d.prepare(r.Step) {
		r.Velocity.Add(1, d.grid.Compute(d.grid.OnFaces(r.Scratch), "drive", nil,
			gpu.In("velocity", velocity), gpu.In("grip", d.grip), gpu.In("pull", d.pull), gpu.Float("gain", gain)))
	}
}

func (d *drive) Add(r *Rates, flow State) { d.add(r, flow.Velocity, 1) }

func (d *drive) AddAdjoint(r *Rates, _, adjoint State) { d.add(r, adjoint.Velocity, 0) }

func (*drive) UsesSmoke() bool { return false }
