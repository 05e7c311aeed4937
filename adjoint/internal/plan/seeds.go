package plan

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/sight"
	"backdraft/adjoint/internal/tracer"
	"backdraft/sim/lattice"
)

// faintest is the smoke that can just be seen.
const faintest = 0.015

// seed returns the seeds of a level's tracers, for the smoke that is there and for that which the sources will give.
// Their masses are smoke on one of the model's fine cells.
func (m *model) seed(r level) []tracer.Seed {
	cells := r.smokeCells
	// An opacity would see the gaps between few tracers. Over a long way each would find a way of its own, which the smoke between misses.
	if m.visible() || m.background != nil || m.far > 0 {
		cells = max(cells, m.cellsFor(float64(r.tracers), m.smoke, m.faint()))
	}
	seeds := m.seedCells(m.smoke, cells, m.faint())
	seconds := m.seconds() / float64(r.steps)
	var born []tracer.Seed
	for i, emission := range m.emissions {
		source, doses, giving := m.scene.Sources[i], make([]float32, r.steps+1), 0.0
		for step := range doses {
			from := float64(m.from)*m.grid.Domain.Dt + max(float64(step)-0.5, 0)*seconds
			to := float64(m.from)*m.grid.Domain.Dt + min(float64(step)+0.5, float64(r.steps))*seconds
			doses[step], giving = float32(source.Dose(from, to)), giving+source.Seconds(from, to)/seconds
		}
		if emission == nil || slices.Max(doses) == 0 {
			continue
		}
		faint := slices.Max(emission.Brightest()) / 30
		cells := m.cellsFor(float64(r.tracers)/float64(len(m.emissions))/max(giving, 1), emission, faint)
		seeded, box := m.seedCells(emission, cells, faint), m.region.cells(m.scene.Domain, cells)
		for step, dose := range doses {
			for k := 0; dose > 0 && k < len(seeded); k++ {
				s := seeded[k]
				s.Step, s.Mass = step, dose*s.Mass
				// Each step's are shifted within their cells, or they would lie in streaks.
				for axis, n := range box {
					_, shift := math.Modf(0.5 + float64(step)*[]float64{0.8192, 0.6710, 0.5497}[axis])
					s.Place[axis] += float32(shift-0.5) * float32(m.layout.inner[axis]) / float32(n)
				}
				born = append(born, s)
			}
		}
	}
	slices.SortStableFunc(born, func(a, b tracer.Seed) int { return a.Step - b.Step })
	return append(seeds, born...)
}

// faint is the share of its peak, or the amount, below which smoke gets no tracers.
func (tr *transition) faint() float32 {
	faint := slices.Max(tr.smoke.Brightest()) / 30
	if tr.visible() {
		return min(faint, faintest)
	}
	return faint
}

// seedCells puts a seed at the centre of each cell that holds smoke, with this many cells along the region's longest side.
func (m *model) seedCells(smoke sight.Colors, cells int, faint float32) (seeds []tracer.Seed) {
	box := m.region.cells(m.scene.Domain, cells)
	smoke = smoke.Map(m.region.crop(m.grid.Box, box, nil, nil).Apply)
	amounts, volume, c := smoke.Brightest(), float32(m.fine.Count())/float32(box.Count()), m.layout.cellsOver(box)
	for cell, at := range box.All() {
		if amounts[cell] <= faint {
			continue
		}
		s := tracer.Seed{Mass: volume * amounts[cell]}
		for axis := range box {
			s.Place[axis] = float32(c.Origin[axis] + (float64(at[axis])+0.5)/c.Zoom[axis])
		}
		for color, values := range smoke {
			s.Tint[color] = values[cell] / amounts[cell]
		}
		seeds = append(seeds, s)
	}
	return seeds
}

// cellsFor is how finely some smoke must be seeded for about this many tracers.
func (tr *transition) cellsFor(tracers float64, smoke sight.Colors, faint float32) int {
	filled := 1.0
	for _, v := range smoke.Brightest() {
		if v > faint {
			filled++
		}
	}
	root := 1 / float64(len(tr.grid.Box))
	return int(min(float64(tr.ownCells())*math.Pow(tracers/filled, root), math.Pow(1e6, root)))
}

// layers separates the colours of some smoke if they matter, and otherwise sums them. It drops what is negative.
func layers(values []float32, box lattice.Box, colored bool) sight.Colors {
	channels := len(values) / box.Count()
	colors := make(sight.Colors, 1)
	if colored {
		colors = make(sight.Colors, channels)
	}
	for color := range colors {
		colors[color] = make([]float32, box.Count())
	}
	for i, v := range values {
		colors[i%len(colors)][i/channels] += max(v, 0)
	}
	return colors
}
