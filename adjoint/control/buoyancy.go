package control

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// buoyancy varies each of its components. Its gradient is Σ ξu* over the steps.
type buoyancy struct{ Setting }

func buoyancyKind() kind {
	return kind{
		control: func(s Setting) Control { return buoyancy{s} },
		idle: func(s *scene.Scene) string {
			if s.Smoke == nil && s.Footage == nil && len(s.Sources) == 0 {
				return "there is no smoke to be buoyant; add a [smoke] or a [[source]]"
			}
			return ""
		},
		keep:    func(s *scene.Scene, v *Values) { v.Numbers[scene.VaryBuoyancy] = buoyancyOf(s) },
		restore: func(s *scene.Scene, v *Values) { s.Domain.Buoyancy = v.Numbers[scene.VaryBuoyancy] },
	}
}

func buoyancyOf(s *scene.Scene) []float64 {
	b := make([]float64, s.Domain.Dim())
	copy(b, s.Domain.Buoyancy)
	return b
}

func (b buoyancy) Len() int { return len(b.Grid.Box) }

// stride is half the present buoyancy, or else one that lifts smoke about a tenth of the domain by the last goal.
func (b buoyancy) stride() float64 {
	return max(floats.Norm(buoyancyOf(b.Base), 2)/2, 0.4*b.Grid.Domain.Width/math.Pow(b.duration(), 2))
}

func (b buoyancy) Set(s *scene.Scene, x []float64) {
	s.Domain.Buoyancy = buoyancyOf(b.Base)
	floats.AddScaled(s.Domain.Buoyancy, b.stride(), x)
}

func (b buoyancy) Gather(*scene.Scene) Gatherer {
	g, own := b.Grid, b.Grid.Device.Scope()
	sum, part := g.OnFaces(own).Clear(), g.OnFaces(own)
	var back *adjoint.Backward
	return Gatherer{
		Visit: func(pass *adjoint.Backward) { back = pass },
		Step: func(_ int, _, adjoint *gpu.Field) {
			flow, _ := back.Midpoint()
			sum.SetSum(1, sum, 1, g.WeighBySmoke(part, adjoint, flow.Smoke))
		},
		Gradient: func(lattice.Vectors) (gradient []float64) {
			defer own.Close()
			for _, component := range g.Download(sum) {
				total := 0.0
				for _, v := range component {
					total += float64(v)
				}
				gradient = append(gradient, total*b.stride()*g.Domain.Dt/g.Speed())
			}
			return gradient
		},
	}
}
