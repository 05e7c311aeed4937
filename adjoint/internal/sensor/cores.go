package sensor

import (
	"backdraft/adjoint/internal/tape"
	"backdraft/sim"
	"backdraft/sim/lattice"
)

// Cores sees where some of a scene's vortices are: the x and the y of each in turn.
type Cores struct {
	Grid     *sim.Grid
	Vortices []int
}

// Read implements Gauge.
func (c Cores) Read(flow *sim.Flow) (places []float64, adjoint func([]float64) []tape.Seed) {
	g, h, cores, step := c.Grid, c.Grid.Domain.CellSize(), flow.Cores(), flow.At()
	for _, i := range c.Vortices {
		places = append(places, h*cores[i].Place[0], h*cores[i].Place[1])
	}
	return places, func(byPlaces []float64) []tape.Seed {
		bySpin := lattice.Spin{make([]float32, g.Box.Count())}
		for n, i := range c.Vortices {
			cores[i].AddGradient(bySpin, [2]float64{h * byPlaces[2*n], h * byPlaces[2*n+1]})
		}
		return []tape.Seed{{Step: step, Velocity: g.CurlTranspose(bySpin)}}
	}
}
