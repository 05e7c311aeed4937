package sim

import (
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Pressure returns the pressure at unit density in world units. It is zero on an open side, and with none it has a mean of zero.
// In a box that is not plain it is that of the step which has just ended, or at step 0 of the first.
func (f *Flow) Pressure() *array.Array {
	g := f.grid
	pressure := array.OnCells(g.Box, 1)
	if f.pass.pressure == nil {
		pressure.Data = g.levelled(f.plainPressure())
	} else {
		f.stepPressure(&f.Queue, func(_ *Grid, found []float32, _ [][]float32) { pressure.Data = found })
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
	projected, _ := g.Poisson().Project(field, head, tightTolerance)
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
func (f *Flow) stepPressure(q *gpu.Queue, receive func(then *Grid, pressure []float32, velocity [][]float32)) {
	g := f.grid
	if f.At() == f.first {
		start := Start{Step: f.first, Velocity: g.Download(f.pass.covector)}
		if smoke := f.pass.Smoke(); smoke != nil {
			start.Smoke = g.DownloadCells(smoke)
		}
		if trial, err := NewFlowFrom(g, f.scene, start); err == nil { // This flow was made in the same way.
			defer trial.Close()
			trial.Step()
			trial.stepPressure(q, receive)
			return
		}
	}
	f.pass.moveTo(0)
	then, span := g.asItIs(), f.pass.Span()
	q.Add(func(values [][]float32) {
		velocity := then.boundary.unpackFaces(values[1])
		receive(then, then.pressureOf(values[0], velocity, span), velocity)
	}, f.pass.pressure, f.pass.smooth)
}

// pressureOf takes the potential φ of a substep of some span. That is p − ½|u|² summed along each path, or about its value halfway:
// p = φ/span + ½u·∇φ + ½|u|². Beside a body, which has moved on too, the first u is relative to that.
func (g *Grid) pressureOf(potential []float32, velocity [][]float32, span float64) []float32 {
	b := g.boundary
	pressure, frame := make([]float32, len(potential)), b.motionBeside()
	lattice.AddScaled(pressure, float32(1/span), potential)
	for axis := range g.Box {
		for cell, at := range g.Box.All() {
			var speed, rise, rises float32
			b.eachEnd(cell, at, axis, func(side, face, next int) {
				if speed += velocity[axis][face] / 2; next >= 0 && b.cut.Open[axis][face] > 0 {
					rise, rises = rise+float32(side)*(potential[next]-potential[cell]), rises+1
				}
			})
			pressure[cell] += (speed*speed + (speed-frame[axis][cell])*rise/max(rises, 1)) / 2
		}
	}
	return g.levelled(pressure)
}

// motionBeside is each body's velocity in the cells that touch it, and otherwise zero.
func (b *Boundary) motionBeside() lattice.Vectors {
	motion := b.Cells.Vectors()
	for _, f := range b.cut.Faces {
		for at := f.At; at[f.Axis] >= f.At[f.Axis]-1; at[f.Axis]-- {
			cell, inside := b.Index(b.Cells, at)
			for axis, speed := range b.cut.Bodies[f.Body].Motion.At(b.Cells.Center(at)) {
				if inside && axis < len(motion) {
					motion[axis][cell] = float32(speed)
				}
			}
		}
	}
	return motion
}

// eachEnd visits a cell's stored faces along an axis, on its lower (−1) and upper (1) side, with the cell beyond each or else −1.
func (b *Boundary) eachEnd(cell int, at [3]int, axis int, visit func(side, face, next int)) {
	face, n, stride := at[0]+b.Faces[0]*(at[1]+b.Faces[1]*at[2]), b.Cells[axis], b.Cells.Stride(axis)
	switch {
	case at[axis] > 0:
		visit(-1, face, cell-stride)
	case b.Periodic[axis]:
		visit(-1, face, cell+(n-1)*stride)
	default:
		visit(-1, face, -1)
	}
	switch {
	case at[axis] < n-1:
		visit(1, face+b.Faces.Stride(axis), cell+stride)
	case b.Periodic[axis]:
		visit(1, face-(n-1)*b.Faces.Stride(axis), cell-(n-1)*stride)
	case b.Faces[axis] > n:
		visit(1, face+b.Faces.Stride(axis), -1)
	}
}

// findWet marks the cells that have a pressure.
func (b *Boundary) findWet() []bool {
	wet := make([]bool, b.Cells.Count())
	for cell, at := range b.Cells.All() {
		wet[cell] = b.ghosts == nil && (b.solid == nil || !b.solid[cell])
		for axis := 0; axis < len(b.Cells) && b.ghosts != nil && !wet[cell]; axis++ {
			b.eachEnd(cell, at, axis, func(_, face, _ int) { wet[cell] = wet[cell] || b.cut.Open[axis][face] > 0 })
		}
	}
	return wet
}

// levelled makes a pressure zero in solids, and takes off its mean unless an open side fixes it.
func (g *Grid) levelled(pressure []float32) []float32 {
	wet, sum, count := g.boundary.wet(), 0.0, 0.0
	for cell, p := range pressure {
		if wet[cell] {
			sum, count = sum+float64(p), count+1
		}
	}
	if g.boundary.sides.has(openSide) {
		sum = 0
	}
	for cell, p := range pressure {
		if pressure[cell] = 0; wet[cell] {
			pressure[cell] = float32(float64(p) - sum/count)
		}
	}
	return pressure
}

// Cover returns the fraction of each cell that a scene's obstacles cover at a step.
func (g *Grid) Cover(s *scene.Scene, step int) (*array.Array, error) {
	cover, err := steppedCover(s, g.Box)
	if cover == nil {
		cover = array.OnCells(g.Box, 1)
	}
	if b := g.boundary; len(b.obstacles) > 0 {
		b.MoveTo(float64(step))
		for cell, depth := range b.cut.Depths() {
			cover.Data[cell] = min(cover.Data[cell]+max(depth+0.5, 0), 1)
		}
	}
	return cover, err
}
