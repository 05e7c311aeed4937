package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// windTerm is the force of a scene's winds. It does not depend on the flow, so it adds nothing to the adjoint.
type windTerm struct {
	*Wind
	own       *gpu.Scope
	force     *gpu.Field // of the steps that have this blend
	blend     Blend
	push      float64    // the strongest wind of that blend
	spreading *transform // nil until it is needed
}

func newWindTerm(g *Grid, s *scene.Scene, own *gpu.Scope) Term {
	if s.Wind.Table == nil {
		return nil
	}
	return &windTerm{Wind: NewWind(g, s.Wind.Table), own: own, force: g.OnFaces(own)}
}

func (w *windTerm) Add(r *Rates, _ State) {
	blend := w.Blend(r.Step)
	if len(blend) == 0 {
		return
	}
	if !blend.Equal(w.blend) {
		w.sum(blend)
		w.blend, w.push = blend, w.strongest(blend)
	}
	r.push += w.push
	r.Velocity.Add(1, w.force)
}

func (w *windTerm) strongest(blend Blend) (most float64) {
	for component := range w.grid.Box {
		most = max(most, lattice.Vectors{w.strengths(blend, component)}.Largest())
	}
	return most
}

func (w *windTerm) sum(blend Blend) {
	if !w.onDevice() {
		w.force.Become(w.grid.Upload(w.Force(blend)))
		return
	}
	if w.spreading == nil {
		w.spreading = new(newTransform(w.grid, w.own, w.shapes))
	}
	strengths := w.grid.Device.Field(w.table.Lattice, len(w.grid.Box))
	defer strengths.Release()
	packed := make([]float32, strengths.Len())
	for component := range w.grid.Box {
		for wind, v := range w.strengths(blend, component) {
			packed[wind*strengths.Channels()+component] = v
		}
	}
	w.spreading.spread(w.force, strengths.Upload(packed))
}

func (*windTerm) AddAdjoint(*Rates, State, State) {}

func (*windTerm) UsesSmoke() bool { return false }
