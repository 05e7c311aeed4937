package sim

import "backdraft/sim/scene"

// Forces returns the fluid's force on each of the scene's obstacles in world units, at the time of Pressure.
// It is nil if they are all stepped.
func (f *Flow) Forces() (forces [][3]float64) {
	f.SendForces(func(found [][3]float64) { forces = found })
	f.Queue.Flush()
	return forces
}

// SendForces is Forces through the flow's queue. It gives nothing in place of nil.
func (f *Flow) SendForces(receive func([][3]float64)) {
	if len(f.grid.boundary.obstacles) > 0 {
		f.stepPressure(&f.Queue, func(then *Grid, pressure []float32, velocity [][]float32) {
			receive(f.sumForces(then, pressure, velocity))
		})
	}
}

func (f *Flow) sumForces(g *Grid, pressure []float32, velocity [][]float32) [][3]float64 {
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
	f.addSteppedForces(g, forces, pressure)
	for i := range forces {
		for axis := range forces[i] {
			forces[i][axis] *= g.forceUnit()
		}
	}
	return forces
}

func (g *Grid) forceUnit() float64 { return g.CellVolume() * g.Speed() / g.Domain.Dt }

// addSteppedForces gives the pressure on each solid cell to the obstacle that covers it most. Such cells feel no drag.
func (f *Flow) addSteppedForces(g *Grid, forces [][3]float64, pressure []float32) {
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
