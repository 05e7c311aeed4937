package sensor

import (
	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/tape"
	"backdraft/sim"
)

// MeanForce sees the mean force on an obstacle, over the steps from First to Last.
type MeanForce struct {
	Obstacle, First, Last int

	mean [3]float64
}

func (m *MeanForce) share() float64 { return 1 / float64(m.Last-m.First+1) }

// Watch must see the flow at each step before Read does.
func (m *MeanForce) Watch(flow *sim.Flow) {
	if flow.At() <= m.First {
		m.mean = [3]float64{}
	}
	if flow.At() >= m.First {
		flow.SendForces(func(forces [][3]float64) { floats.AddScaled(m.mean[:], m.share(), forces[m.Obstacle][:]) })
	}
}

// Read implements Gauge.
func (m *MeanForce) Read(flow *sim.Flow) (mean []float64, adjoint func([]float64) []tape.Seed) {
	flow.Queue.Flush()
	return m.mean[:], func(byMean []float64) []tape.Seed {
		times := func(scale float64) []float64 { return floats.ScaleTo(make([]float64, len(byMean)), scale, byMean) }
		return []tape.Seed{
			{Step: m.Last, Obstacle: m.Obstacle, Force: times(m.share())},
			{Step: m.First - 1, Obstacle: m.Obstacle, Force: times(-m.share())},
		}
	}
}
