package terms

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/scene"
)

// emission is the smoke that the sources add. It does not depend on the flow, so it adds nothing to the adjoint.
type emission struct {
	onScalar
	sources  []scene.Source
	emitters []*grid.Emitter
}

func newEmission(g grid.Operators, s *scene.Scene, own *gpu.Scope) Term {
	if len(s.Sources) == 0 {
		return nil
	}
	return &emission{onScalar{g, Smoke}, s.Sources, g.NewEmitters(s, own)}
}

func (e *emission) Add(r *Rates, _ State) {
	for i, each := range e.emitters {
		if dose := e.sources[i].Dose(e.grid.Seconds(r.Step)); dose > 0 {
			r.Of(Smoke).Gain.Add(dose, each.At(r.Step))
			for channel, peak := range each.Peaks() {
				r.Of(Smoke).MostGained[channel] += dose * peak
			}
		}
	}
}

func (*emission) AddAdjoint(*Rates, State, State) {}
