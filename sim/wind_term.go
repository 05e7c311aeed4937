package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// windTerm is the force of a scene's winds. It does not depend on the flow, so it adds nothing to the adjoint.
type windTerm struct {
	*Wind
	force *gpu.Field // of the steps that have this blend
	blend Blend
}

func newWindTerm(g *Grid, s *scene.Scene, own *gpu.Scope) Term {
	if s.Wind.Table == nil {
		return nil
	}
	return &windTerm{Wind: NewWind(g, s.Wind.Table), force: g.OnFaces(own)}
}

func (w *windTerm) Add(r *Rates, _ State) {
	blend := w.Blend(r.Step)
	if len(blend) == 0 {
		return
	}
	if !blend.Equal(w.blend) {
		w.force.Become(w.grid.Upload(w.Force(blend)))
		w.blend = blend
	}
	r.Velocity.Add(1, w.force)
}

func (*windTerm) AddAdjoint(*Rates, State, State) {}

func (*windTerm) UsesSmoke() bool { return false }
