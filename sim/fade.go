package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// fade is the smoke's decay, which is its own adjoint.
type fade struct {
	grid   *Grid
	domain scene.Domain
}

func newFade(g *Grid, s *scene.Scene, _ *gpu.Scope) Term {
	if s.Domain.Fade == 0 {
		return nil
	}
	return fade{g, s.Domain}
}

func (f fade) Add(r *Rates, _ State) {
	r.Fade += f.domain.During(f.grid.Seconds(r.Step)).Fade * f.grid.Domain.Dt
}

func (f fade) AddAdjoint(r *Rates, _, adjoint State) { f.Add(r, adjoint) }

func (fade) UsesSmoke() bool { return true }
