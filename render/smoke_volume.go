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

// litSmoke is a volume in the smoke style.
type litSmoke struct {
	medium
	colors grid      // as from medium.cells
	args   []gpu.Arg // for render_scatter, but for the lights
	glow   *gpu.Field
}

// newSmoke lights each cell of a volume in the smoke style.
func (s *stage) newSmoke(values grid) *cloud {
	m := newMedium(s.Picture, s.used, SmokeRamp(s.Look, values.channels == 3, false))
	density, colors := m.cells(values)
	bounds := s.bounds(density, 0)
	if bounds == nil {
		return nil
	}
	cellSize := s.Domain.Width / float64(density.cells[0])
	extinction := gpu.Float("extinction", m.Extinction*cellSize)
	smoke := &litSmoke{medium: m, colors: colors, glow: s.field(density.cells[:], 4), args: []gpu.Arg{
		gpu.In("smoke", s.upload(colors)), gpu.In("density", s.upload(density)), gpu.In("blurred", s.upload(density.coarsened(blurredSide))),
		vector("toLight", m.ToLight), vector("eye", r3.Scale(1/cellSize, s.lens.eye)), extinction, gpu.Float("anisotropy", optics.Anisotropy),
	}}
	smoke.scatter(s.dev, m.Lamp, m.Sky, m.Shading)

	_, backdrop := Colors(s.Look)
	args := append(bounds, extinction)
	look := []gpu.Arg{gpu.In("glow", smoke.glow), colorArg("backdrop", backdrop)}
	shown := pass{"render_volume", shaders.Defines{"COLORED": 1, "LINEAR": 1}, slices.Concat(args, look)}
	return &cloud{density: density, args: args, pass: shown, smoke: smoke}
}

// scatter fills the glow for some lights.
func (l *litSmoke) scatter(dev *gpu.Device, lamp float64, sky [3]float64, shading float64) {
	lights := []gpu.Arg{gpu.Out("glow", l.glow), gpu.Float("lamp", lamp), gpu.Float("sky", sky[:]...), gpu.Float("shading", shading)}
	dev.Run("render_scatter", nil, l.colors.cells[:], slices.Concat(lights, l.args)...)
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
