package sim

import (
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// fade is the smoke's decay in one step, which is its own adjoint.
type fade float64

func newFade(g *Grid, s *scene.Scene, _ *gpu.Scope) Term {
	if s.Domain.Fade == 0 {
		return nil
	}
	return fade(s.Domain.Fade * g.Domain.Dt)
}

func (f fade) Add(r *Rates, _ State) { r.Fade += float64(f) }

func (f fade) AddAdjoint(r *Rates, _, adjoint State) { f.Add(r, adjoint) }

func (fade) UsesSmoke() bool { return true }
