package sim

import (
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/boundary"
	"backdraft/sim/internal/grid"
	"backdraft/sim/lattice"
)

// Pressure returns the pressure at unit density in world units. It is zero on an open side, and with none it has a mean of zero.
// In a box that is not plain it is that of the step which has just ended, or at step 0 of the first.
func (f *Flow) Pressure() *array.Array {
	g := f.grid
	pressure := array.OnCells(g.Box, 1)
	if f.pass.Potential() == nil {
		pressure.Data = levelled(g, f.plainPressure())
	} else {
		f.stepPressure(&f.Queue, func(_ grid.Operators, found []float32, _ [][]float32) { pressure.Data = found })
		f.Queue.Flush()
	}
	for cell := range pressure.Data {
		pressure.Data[cell] *= float32(g.Speed() * g.Speed())
	}
	return pressure
}

// plainPressure solves for it from the velocity and the force, since steps in a plain box never need it.
func (f *Flow) plainPressure() []float32 {
	g := f.grid
	velocity, push := g.Take(f.Velocity()), f.BodyForce()
	push.Add(-1, g.Box.Cross(g.Box.Curl(velocity), velocity))
	field, head := g.Upload(push), g.Device.Field(g.Box, 1).Clear()
	defer field.Release()
	defer head.Release()
	projected, _ := g.Poisson().Project(field, head, grid.TightTolerance)
	projected.Release()

	pressure := head.Download()
	for cell, at := range g.Box.All() {
		for axis, u := range velocity {
			pressure[cell] -= u[cell] * u[cell] / 4
			if above := cell + g.Box.Stride(axis); at[axis]+1 < g.Box[axis] {
				pressure[cell] -= u[above] * u[above] / 4
			}
		}
	}
	return pressure
}

// stepPressure gives through a queue the grid as it is now, the pressure, and the smooth velocity on the stored faces.
func (f *Flow) stepPressure(q *gpu.Queue, receive func(then grid.Operators, pressure []float32, velocity [][]float32)) {
	g := f.grid
	if f.At() == f.first {
		start := f.State()
		start.Velocity = g.Download(f.pass.State().Projected)
		if trial, err := NewFlowFrom(g.Grid, f.scene, start); err == nil { // This flow was made in the same way.
			defer trial.Close()
			trial.Step()
			trial.stepPressure(q, receive)
			return
		}
	}
	now := f.pass.Present()
	then, span := g.AsItIs(), f.pass.Span()
	q.Add(func(values [][]float32) {
		velocity := then.Boundary().UnpackFaces(values[1])
		receive(then, pressureOf(then, values[0], velocity, span), velocity)
	}, f.pass.Potential(), now.Velocity)
}

// pressureOf takes the potential φ of a substep of some span. That is p − ½|u|² summed along each path, or about its value halfway:
// p = φ/span + ½u·∇φ + ½|u|². Beside a body, which has moved on too, the first u is relative to that.
func pressureOf(g grid.Operators, potential []float32, velocity [][]float32, span float64) []float32 {
	b := g.Boundary()
	pressure, frame := make([]float32, len(potential)), b.MotionBeside()
	lattice.AddScaled(pressure, float32(1/span), potential)
	for axis := range g.Box {
		for cell, at := range g.Box.All() {
			var speed, rise, rises float32
			b.EachEnd(cell, at, axis, func(side, face, next int) {
				if speed += velocity[axis][face] / 2; next >= 0 && b.Cut.Open[axis][face] > 0 {
					rise, rises = rise+float32(side)*(potential[next]-potential[cell]), rises+1
				}
			})
			pressure[cell] += (speed*speed + (speed-frame[axis][cell])*rise/max(rises, 1)) / 2
		}
	}
	return levelled(g, pressure)
}

// levelled makes a pressure zero in solids, and takes off its mean unless an open side fixes it.
func levelled(g grid.Operators, pressure []float32) []float32 {
	wet, sum, count := g.Boundary().Wet(), 0.0, 0.0
	for cell, p := range pressure {
		if wet[cell] {
			sum, count = sum+float64(p), count+1
		}
	}
	if g.Boundary().Sides.Has(boundary.OpenSide) {
		sum = 0
	}
	for cell, p := range pressure {
		if pressure[cell] = 0; wet[cell] {
			pressure[cell] = float32(float64(p) - sum/count)
		}
	}
	return pressure
}
