package pullback

import (
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
)

// givenForce is the caller's force. It does not depend on the flow, so it adds nothing to the adjoint.
type givenForce struct {
	grid  *sim.Grid
	all   array.Faces // with a first axis of steps
	start int

	step  int // that the next two are for
	faces array.Faces
	field *gpu.Field
}

func newGivenForce(g *sim.Grid, own *gpu.Scope, all array.Faces, start int) sim.Term {
	return &givenForce{grid: g, all: all, start: start, step: -1, faces: array.OnFaces(g.Box), field: g.OnFaces(own)}
}

func (f *givenForce) Add(r *sim.Rates, _ sim.State) {
	if g := f.grid; f.step != r.Step {
		for axis, component := range f.all {
			if component != nil {
				size := len(f.faces[axis].Data)
				f.faces[axis].Data = component.Data[(r.Step-f.start)*size:][:size]
			}
		}
		f.field.Become(g.Upload(g.FromFaces(g.Domain.Dt/g.Speed(), f.faces)))
		f.step = r.Step
	}
	r.Velocity.Add(1, f.field)
}

func (*givenForce) AddAdjoint(*sim.Rates, sim.State, sim.State) {}

func (*givenForce) UsesSmoke() bool { return false }
