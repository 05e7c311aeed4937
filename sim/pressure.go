package sim

import (
	"slices"

	"backdraft/assets/array"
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
		pressure.Data, _ = f.stepPressure()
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

// stepPressure also returns the smooth velocity, on the stored faces. A step's potential φ is p − ½|u|² summed along each path,
// which is its value half a step upstream: p = φ + ½u·∇φ + ½|u|². Beside a body, which has moved on too, the first u is relative to that.
func (f *Flow) stepPressure() (pressure []float32, velocity [][]float32) {
	g, b := f.grid, f.grid.boundary
	if f.At() == f.first {
		start := Start{Step: f.first, Velocity: g.Download(f.pass.covector)}
		if smoke := f.pass.Smoke(); smoke != nil {
			start.Smoke = g.DownloadCells(smoke)
		}
		if trial, err := NewFlowFrom(g, f.scene, start); err == nil { // This flow was made in the same way.
			defer trial.Close()
			trial.Step()
			return trial.stepPressure()
		}
	}
	f.pass.moveTo(0)
	potential, velocity := f.pass.pressure.Download(), b.downloadFaces(f.pass.smooth)
	pressure, frame := slices.Clone(potential), b.motionBeside()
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
	return g.levelled(pressure), velocity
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

// wet marks the cells that have a pressure.
func (g *Grid) wet() []bool {
	wet, b := make([]bool, g.Box.Count()), g.boundary
	for cell, at := range g.Box.All() {
		wet[cell] = b.ghosts == nil && (g.Solid == nil || !g.Solid[cell])
		for axis := 0; axis < len(g.Box) && b.ghosts != nil && !wet[cell]; axis++ {
			b.eachEnd(cell, at, axis, func(_, face, _ int) { wet[cell] = wet[cell] || b.cut.Open[axis][face] > 0 })
		}
	}
	return wet
}

// levelled makes a pressure zero in solids, and takes off its mean unless an open side fixes it.
func (g *Grid) levelled(pressure []float32) []float32 {
	wet, sum, count := g.wet(), 0.0, 0.0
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

// Forces returns the fluid's force on each of the scene's obstacles in world units, at the time of Pressure.
// It is nil if they are all stepped.
func (f *Flow) Forces() [][3]float64 {
	g := f.grid
	if len(g.boundary.obstacles) == 0 {
		return nil
	}
	pressure, velocity := f.stepPressure()
	b, forces, nu := g.boundary, make([][3]float64, len(f.scene.Obstacles)), g.CellViscosity(f.scene.Domain.Viscosity)
	pressureAt := func(at [3]int) float64 {
		if cell, inside := b.Index(g.Box, at); inside {
			return float64(pressure[cell])
		}
		return 0
	}
	for _, face := range b.cut.Faces {
		below, force := face.At, &forces[b.obstacles[face.Body].index][face.Axis]
		below[face.Axis]--
		covered := face.Covered
		if b.cut.Bodies[face.Body].NoSlip && covered < 1 {
			// Where the fluid moves a face, its pressure is spent against viscous drag, which is counted whole. Or the force would jump as faces change sides.
			covered = float64(flag(b.cut.IsGhost(face)))
		}
		if *force += covered * (pressureAt(below) - pressureAt(face.At)); nu > 0 && b.cut.IsGhost(face) {
			*force += nu * b.cut.Outflow(face, velocity)
		}
	}
	f.addSteppedForces(forces, pressure)
	for i := range forces {
		for axis := range forces[i] {
			forces[i][axis] *= g.forceUnit()
		}
	}
	return forces
}

func (g *Grid) forceUnit() float64 { return g.CellVolume() * g.Speed() / g.Domain.Dt }

// addSteppedForces gives the pressure on each solid cell to the obstacle that covers it most. Such cells feel no drag.
func (f *Flow) addSteppedForces(forces [][3]float64, pressure []float32) {
	g := f.grid
	if g.Solid != nil && f.owners == nil {
		f.owners = make([]int, len(g.Solid))
		most := make([]float32, len(g.Solid))
		for i := range f.scene.Obstacles {
			if cover, err := f.scene.Obstacles[i].On(f.scene.Domain, g.Box); err == nil && f.scene.Obstacles[i].Body.Surface == scene.Stepped {
				for cell, v := range cover.Data {
					if v > most[cell] {
						f.owners[cell], most[cell] = i, v
					}
				}
			}
		}
	}
	for cell, at := range g.Box.All() {
		for axis := 0; axis < len(g.Box) && g.Solid != nil && g.Solid[cell]; axis++ {
			g.boundary.eachEnd(cell, at, axis, func(side, _, next int) {
				if next >= 0 {
					forces[f.owners[cell]][axis] -= float64(side) * float64(pressure[next])
				}
			})
		}
	}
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
