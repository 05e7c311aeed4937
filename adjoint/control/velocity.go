package control

import (
	"math"

	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// velocity varies the whole field at step 0. Its gradient is the adjoint there.
type velocity struct {
	Setting
	smoother
	base  lattice.Vectors
	scale float64 // in cells a step
}

func velocityKind() kind {
	return kind{
		control: func(s Setting) Control { return newVelocity(s) },
		keep: func(s *scene.Scene, v *Values) {
			if s.Velocity != nil {
				v.Velocity = s.Velocity.Faces
			}
		},
		restore: func(s *scene.Scene, v *Values) {
			if v.Velocity != nil {
				s.Velocity = &scene.Velocity{Faces: v.Velocity}
			}
		},
	}
}

func newVelocity(setting Setting) velocity {
	g := setting.Grid
	v := velocity{Setting: setting, smoother: newSmoother(g.Box, setting.Detail), base: g.Box.Vectors()}
	if setting.Base.ProbesAlone() {
		v.smoother = newLongWaves(g.Box, math.Pow(float64(len(setting.Base.Probes)), 1/float64(len(g.Box)))/2)
	}
	if given := setting.Base.Velocity; given != nil && given.Faces != nil {
		v.base = g.FromFaces(1/g.Speed(), given.Faces)
	}
	v.scale = 0.1 * g.Domain.Width / setting.duration() / g.Speed()
	return v
}

func (v velocity) Len() int { return len(v.base) * len(v.gains) }

func (v velocity) Set(s *scene.Scene, x []float64) {
	field := make(lattice.Vectors, len(v.base))
	for axis := range field {
		field[axis] = v.expand(v.scale, x[axis*len(v.gains):])
	}
	field.Add(1, v.base)
	s.Velocity = &scene.Velocity{Faces: v.Grid.Faces(v.Grid.Speed(), v.Grid.Projected(field))}
}

func (v velocity) Gather(*scene.Scene) Gatherer {
	return Gatherer{Gradient: func(initial lattice.Vectors) (gradient []float64) {
		for _, component := range initial {
			gradient = v.reduce(gradient, v.scale, component)
		}
		return gradient
	}}
}
