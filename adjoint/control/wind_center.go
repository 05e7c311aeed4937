package control

import (
	"math"

	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// windCenter varies where the Gaussian winds are.
type windCenter struct{ Setting }

func windCenterKind() kind {
	return kind{
		control: func(s Setting) Control { return windCenter{s} },
		idle: func(s *scene.Scene) string {
			if s.Wind.Table == nil && s.Wind.Kind == scene.Spectral || s.Wind.Table != nil && s.Wind.Table.Kind() == scene.Spectral {
				return "spectral winds have no centres"
			}
			if !s.Varies(scene.VaryWind) && !Blows(s.Wind.Table) {
				return `the winds have no strength; vary "wind" too`
			}
			return ""
		},
		keep: keepWinds, restore: restoreWinds,
	}
}

func (w windCenter) Len() int {
	if table := w.Base.Wind.Table; table != nil && table.Centers != nil {
		return len(table.Centers.Data)
	}
	return 0
}

// stride makes a step of length one move the winds by about a tenth of their radius each.
func (w windCenter) stride(i int) float64 {
	return 0.1 * math.Sqrt(float64(w.Len())) * float64(w.Base.Wind.Table.Radii.Data[i/len(w.Grid.Box)])
}

func (w windCenter) Set(s *scene.Scene, x []float64) {
	table := *s.Wind.Table
	table.Centers = w.Base.Wind.Table.Centers.Clone()
	for i, offset := range x {
		table.Centers.Data[i] += float32(w.stride(i) * offset)
	}
	s.Wind.Table = &table
	KeepBudget(s)
}

func (w windCenter) Gather(s *scene.Scene) Gatherer {
	byCenter := make([]float32, w.Len())
	sum := sim.NewWind(w.Grid, s.Wind.Table).NewGradient(make([]float32, len(s.Wind.Table.Strengths.Data)), byCenter)
	return Gatherer{Step: sum.Step, Gradient: func(lattice.Vectors) (gradient []float64) {
		sum.Finish()
		for i, v := range byCenter {
			gradient = append(gradient, w.stride(i)*float64(v))
		}
		return gradient
	}}
}
