package control

import (
	"math"
	"slices"

	"backdraft/adjoint"
	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// smoke varies the initial smoke in every cell, where it stays at zero or above. Its gradient is ξ* at step 0.
// Transport neither grows nor shrinks a change, so no wave needs to be held back.
type smoke struct {
	Setting
	cells  []int // the scene's own, or the grid's if those are finer
	base   *array.Array
	stride float32
}

func smokeKind() kind {
	return kind{
		control: func(s Setting) Control {
			cells := s.Base.Domain.Cells
			if s.Grid.Box[0] > cells[0] {
				cells = s.Grid.Box
			}
			return smoke{s, cells, initialSmoke(s.Base, cells), float32(0.3 * math.Sqrt(float64(s.Grid.Box.Count())))}
		},
		idle: func(s *scene.Scene) string {
			if s.Footage != nil {
				return "footage's first frame is the initial smoke"
			}
			return ""
		},
		keep: func(s *scene.Scene, v *Values) {
			for _, value := range initialSmoke(s, s.Domain.Cells).Data {
				v.Numbers[scene.VarySmoke] = append(v.Numbers[scene.VarySmoke], float64(value))
			}
		},
		restore: func(s *scene.Scene, v *Values) {
			if values := initialSmoke(s, s.Domain.Cells); len(values.Data) > 0 {
				for i, value := range v.Numbers[scene.VarySmoke] {
					values.Data[i] = float32(value)
				}
				s.Smoke = scene.Painted(values)
			}
		},
	}
}

// initialSmoke is empty with footage, and zero in a scene that has no smoke.
func initialSmoke(s *scene.Scene, cells []int) *array.Array {
	if s.Footage != nil {
		return &array.Array{}
	}
	if values, _ := s.SmokeOn(cells); values != nil { // A forward pass reports any error.
		return values
	}
	return array.OnCells(cells, s.Channels())
}

func (m smoke) Len() int {
	return len(m.base.Data) / lattice.Box(m.cells).Count() * m.Grid.Box.Count()
}

// faintest is the smoke that is too faint to have room to fall.
func faintest(values []float32) float32 { return slices.Max(values) / 500 }

func (m smoke) Ways() (ways []float64) {
	values := initialSmoke(m.Base, m.Grid.Box).Data
	faint := faintest(values)
	for _, value := range values {
		ways = append(ways, way(value <= faint, false))
	}
	return ways
}

func (m smoke) Set(s *scene.Scene, x []float64) {
	values := array.OnCells(m.Grid.Box, s.Channels())
	for i, offset := range x {
		values.Data[i] = m.stride * float32(offset)
	}
	values = array.Resample(values, m.cells)
	for i, base := range m.base.Data {
		values.Data[i] = max(base+values.Data[i], min(base, 0))
	}
	s.Smoke = scene.Painted(values)
}

func (m smoke) Gather(*scene.Scene) Gatherer {
	g, gradient := m.Grid, make([]float64, m.Len())
	return Gatherer{
		Visit: func(back *adjoint.Backward) {
			if back.At() > 0 {
				return
			}
			field, now := back.Smoke(), g.Setup().Smoke.Data
			if field == nil {
				return
			}
			defer field.Release()
			faint := faintest(now)
			for i, v := range dropSolids(g, g.DownloadCells(field)).Data {
				if v < 0 || now[i] > faint {
					gradient[i] = float64(m.stride * v)
				}
			}
		},
		Gradient: func(lattice.Vectors) []float64 { return gradient },
	}
}
