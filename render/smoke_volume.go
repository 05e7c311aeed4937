package render

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/render/internal/optics"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// blurredSide is about how many cells span the box in the grid that casts soft shadows.
const blurredSide = 32

// addSmoke lights each cell of a volume in the smoke style, and adds the pass that looks through it.
func (s *stage) addSmoke(values grid) {
	m := newMedium(s.Picture, s.used, SmokeRamp(s.Look, values.channels == 3, false))
	density, smoke := m.cells(values)
	bounds := s.bounds(density, 0)
	if bounds == nil {
		return
	}
	cellSize := s.Domain.Width / float64(density.cells[0])
	extinction := gpu.Float("extinction", m.Extinction*cellSize)
	glow := s.field(density.cells[:], 4)
	s.dev.Run("render_scatter", nil, density.cells[:], gpu.Out("glow", glow), gpu.In("smoke", s.upload(smoke)),
		gpu.In("density", s.upload(density)), gpu.In("blurred", s.upload(density.coarsened(blurredSide))),
		vector("toLight", m.ToLight), vector("eye", r3.Scale(1/cellSize, s.eye)), extinction, gpu.Float("anisotropy", optics.Anisotropy),
		gpu.Float("lamp", m.Lamp), gpu.Float("sky", m.Sky[:]...), gpu.Float("shading", m.Shading))

	_, backdrop := Colors(s.Look)
	s.passes = append(s.passes, pass{"render_volume", shaders.Defines{"COLORED": 1, "LINEAR": 1},
		append(bounds, gpu.In("glow", glow), extinction, colorArg("backdrop", backdrop))})
}

// cells returns each cell's amount of smoke; and its colour in linear RGB, with that amount again.
func (m medium) cells(values grid) (density, smoke grid) {
	density, smoke = values.like(1), values.like(4)
	linear := tabulate(func(c float64) float32 { return float32(optics.Linear(c)) })
	for i := range density.data {
		cell := values.data[i*values.channels:][:values.channels]
		amount := m.amount(slices.Max(cell))
		if float64(amount)*m.Density < faint {
			continue
		}
		s := m.swatches.at(m.thickness(amount))
		if len(cell) == 3 {
			s = s.tinted(cell[0], cell[1], cell[2])
		}
		density.data[i] = amount
		copy(smoke.data[4*i:], []float32{linear.at(s.color[0]), linear.at(s.color[1]), linear.at(s.color[2]), amount})
	}
	return density, smoke
}

// coarsened averages one channel onto a grid of the same box, with at most about so many cells a side.
func (g grid) coarsened(side int) grid {
	factor := (slices.Max(g.cells[:]) + side - 1) / side
	var coarse grid
	for axis, n := range g.cells {
		coarse.cells[axis] = (n + factor - 1) / factor
	}
	coarse = coarse.like(1)
	counts := make([]float32, coarse.count())
	for row := range g.cells[1] * g.cells[2] {
		y, z := row%g.cells[1]*coarse.cells[1]/g.cells[1], row/g.cells[1]*coarse.cells[2]/g.cells[2]
		for x, v := range g.data[row*g.cells[0]:][:g.cells[0]] {
			to := (z*coarse.cells[1]+y)*coarse.cells[0] + x*coarse.cells[0]/g.cells[0]
			coarse.data[to] += v
			counts[to]++
		}
	}
	for i, count := range counts {
		coarse.data[i] /= count
	}
	return coarse
}
