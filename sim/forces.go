package sim

import (
	"slices"

	"backdraft/shaders"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// Forces returns the fluid's force on each of the scene's obstacles in world units, at the time of Pressure.
// It is nil if they are all stepped.
func (f *Flow) Forces() (forces [][3]float64) {
	f.SendForces(func(found [][3]float64) { forces = found })
	f.Queue.Flush()
	return forces
}

// SendForces is Forces through the flow's queue. It gives nothing in place of nil.
func (f *Flow) SendForces(receive func([][3]float64)) {
	if len(f.grid.Boundary().Obstacles) > 0 {
		f.stepPressure(&f.Queue, func(then grid.Operators, pressure []float32, velocity [][]float32) {
			receive(f.sumForces(then, pressure, velocity))
		})
	}
}

func (f *Flow) sumForces(g grid.Operators, pressure []float32, velocity [][]float32) [][3]float64 {
	b, forces, nu := g.Boundary(), make([][3]float64, len(f.scene.Obstacles)), g.CellViscosity(f.scene.Domain.Viscosity)
	pressureAt := func(at [3]int) float64 {
		if cell, inside := b.Index(g.Box, at); inside {
			return float64(pressure[cell])
		}
		return 0
	}
	owners := f.steppedOwners()
	for _, face := range b.Cut.Faces {
		below, force := face.At, &forces[b.Obstacles[face.Body].Index][face.Axis]
		below[face.Axis]--
		covered := face.Covered
		if b.Cut.Bodies[face.Body].NoSlip && covered < 1 {
			// Where the fluid moves a face, its pressure is spent against viscous drag, which is counted whole. Or the force would jump as faces change sides.
			covered = float64(shaders.Flag(b.Cut.IsGhost(face)))
		}
		push := covered * (pressureAt(below) - pressureAt(face.At))
		*force += push
		if nu > 0 && b.Cut.IsGhost(face) {
			*force += nu * b.Cut.Outflow(face, velocity)
		}
		for _, at := range [2][3]int{below, face.At} {
			if cell, inside := b.Index(g.Box, at); inside && g.Solid != nil && g.Solid[cell] {
				forces[owners[cell]][face.Axis] -= push // The body shields a stepped obstacle from that much.
			}
		}
	}
	addSteppedForces(g, forces, owners, pressure)
	for i := range forces {
		for axis := range forces[i] {
			forces[i][axis] *= g.ForceUnit()
		}
	}
	return forces
}

// steppedOwners gives each cell to the stepped obstacle that covers it most, and of equals to the largest, in which the others may be buried.
func (f *Flow) steppedOwners() []int {
	g := f.grid
	if g.Solid == nil || f.owners != nil {
		return f.owners
	}
	f.owners = make([]int, len(g.Solid))
	most, volumes := slices.Repeat([]float32{-1}, len(g.Solid)), make([]float64, len(f.scene.Obstacles))
	for i := range f.scene.Obstacles {
		if f.scene.Obstacles[i].Body.Surface != scene.Stepped {
			continue
		}
		cover, err := f.scene.CoverOn(&f.scene.Obstacles[i], g.Box)
		if err != nil {
			continue // The grid has drawn it.
		}
		volumes[i] = cover.Sum()
		for cell, v := range cover.Data {
			if v > most[cell] || v == most[cell] && volumes[i] > volumes[f.owners[cell]] {
				f.owners[cell], most[cell] = i, v
			}
		}
	}
	return f.owners
}

// addSteppedForces gives the pressure on each solid cell to its owner. Such cells feel no drag.
func addSteppedForces(g grid.Operators, forces [][3]float64, owners []int, pressure []float32) {
	for cell, at := range g.Box.All() {
		for axis := 0; axis < len(g.Box) && g.Solid != nil && g.Solid[cell]; axis++ {
			g.Boundary().EachEnd(cell, at, axis, func(side, _, next int) {
				if next >= 0 {
					forces[owners[cell]][axis] -= float64(side) * float64(pressure[next])
				}
			})
		}
	}
}
