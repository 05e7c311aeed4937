package grid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// InitialVelocity returns a scene's velocity at step 0, before projection, in cells a step.
func (g *Grid) InitialVelocity(s *scene.Scene) lattice.Vectors {
	v := g.Vectors()
	if s.Velocity != nil && s.Velocity.Faces != nil {
		v = g.FromFaces(1/g.Speed(), s.Velocity.Faces)
	}
	if len(s.Vortices)+len(s.Rings) == 0 {
		return v
	}
	g.EachFace(func(axis, cell int, x [3]float64) {
		sum := 0.0
		for _, vortex := range s.Vortices {
			d := g.Offset(x, vortex.Center)
			swirl, _ := Swirl(d[0]*d[0]+d[1]*d[1], vortex.Radius)
			sum += vortex.Strength * (swirl*[2]float64{-d[1], d[0]}[axis] + g.Images(d[0], d[1])[axis])
		}
		for _, ring := range s.Rings {
			sum += jet(ring, g.Offset(x, ring.Center)) * ring.Normal[axis]
		}
		v[axis][cell] += float32(sum / g.Speed())
	})
	return v
}

// EachFace visits the faces of the grid's Vectors, with their places in world units.
func (g *Grid) EachFace(visit func(axis, cell int, place [3]float64)) {
	h := g.Domain.CellSize()
	for axis := range g.Box {
		for cell, at := range g.Box.All() {
			x := lattice.FacePlace(at, axis)
			visit(axis, cell, [3]float64{h * x[0], h * x[1], h * x[2]})
		}
		layer := slices.Clone(g.Box)
		if layer[axis] = 1; g.boundary.Faces[axis] == g.Box[axis] {
			continue
		}
		for i, at := range layer.All() {
			at[axis] = g.Box[axis]
			x := lattice.FacePlace(at, axis)
			visit(axis, g.Box.Count()+i, [3]float64{h * x[0], h * x[1], h * x[2]})
		}
	}
}

// Swirl returns the rate at which a vortex of unit strength turns the fluid at a squared distance,
// and its core's bell, exp(−squared/radius²).
func Swirl(squared, radius float64) (rate, bell float64) {
	switch s := squared / (radius * radius); {
	case s > 20:
		return 1 / squared, 0
	case s < 1e-9:
		return 1 / (radius * radius), 1
	default:
		bell = math.Exp(-s)
		return (1 - bell) / squared, bell
	}
}

// jet is a flow along a ring's normal, through the disc that it bounds, whose curl is exactly the
// ring's vorticity. Projection makes it the ring's velocity. It is per unit of the normal as given, at an offset from the centre.
func jet(ring scene.Ring, x [3]float64) float64 {
	length := floats.Norm(ring.Normal, 2)
	along := floats.Dot(x[:], ring.Normal) / length
	if math.Abs(along) > 5*ring.Core {
		return 0
	}
	out := math.Sqrt(max(floats.Dot(x[:], x[:])-along*along, 0))
	return ring.Circulation / (2 * math.SqrtPi * ring.Core * length) *
		math.Exp(-along*along/(ring.Core*ring.Core)) * math.Erfc((out-ring.Radius)/ring.Core)
}
