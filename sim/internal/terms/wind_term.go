package terms

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// WindTerm is the force of a scene's winds. It does not depend on the flow, so it adds nothing to the adjoint.
type WindTerm struct {
	*Wind
	own       *gpu.Scope
	force     *gpu.Field // of the steps that have this blend
	blend     Blend
	push      float64         // the strongest wind of that blend
	spreading *grid.Transform // nil until it is needed
}

func newWindTerm(g grid.Operators, s *scene.Scene, own *gpu.Scope) Term {
	if s.Wind.Table == nil {
		return nil
	}
	return &WindTerm{Wind: NewWind(g.Grid, s.Wind.Table), own: own, force: g.OnFaces(own)}
}

func (w *WindTerm) Add(r *Rates, _ State) {
	blend := w.Blend(r.Step)
	if len(blend) == 0 {
		return
	}
	if !blend.Equal(w.blend) {
		w.sum(blend)
		w.blend, w.push = blend, w.strongest(blend)
	}
	r.Push += w.push
	r.Velocity.Add(1, w.force)
}

func (w *WindTerm) strongest(blend Blend) (most float64) {
	for component := range w.grid.Box {
		most = max(most, lattice.Vectors{w.strengths(blend, component)}.Largest())
	}
	return most
}

func (w *WindTerm) sum(blend Blend) {
	if !w.onDevice() {
		w.force.Become(w.grid.Upload(w.Force(blend)))
		return
	}
	if w.spreading == nil {
		w.spreading = new(grid.NewTransform(w.grid.Grid, w.own, w.shapes))
	}
	strengths := w.grid.Device.Field(w.table.Lattice, len(w.grid.Box))
	defer strengths.Release()
	packed := make([]float32, strengths.Len())
	for component := range w.grid.Box {
		for wind, v := range w.strengths(blend, component) {
			packed[wind*strengths.Channels()+component] = v
		}
	}
	w.spreading.Spread(w.force, strengths.Upload(packed))
}

func (*WindTerm) AddAdjoint(*Rates, State, State) {}

func (*WindTerm) UsesSmoke() bool { return false }
