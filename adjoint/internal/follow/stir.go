package follow

import (
	"math"
	"math/rand/v2"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
)

const (
	// eddyCells is the spacing of the random potential in coarse cells. Its waves are about three times as long, which the coarse grid cannot carry.
	eddyCells = 1.5
	// stirSpeed is what full detail adds to the velocity by the end, in coarse cells over the whole time.
	stirSpeed = 9
	// stirTurns is how many times the force changes wholly.
	stirTurns = 6
)

// Stirrer is a random force near the smoke, free of divergence, of eddies too small for a leader's grid.
type Stirrer struct {
	leader   *Leader
	fine     *sim.Grid
	nodes    lattice.Box
	spline   lattice.Separable // from the nodes to the fine cells' corners
	near     lattice.Separable
	seed     uint64
	duration float64
	gain     float64 // from the potential's curl to cells a step²
}

// NewStirrer returns the force for a detail from 0 up, where 1 still leaves the shapes legible.
func NewStirrer(l *Leader, fine *sim.Grid, detail float64, seed int64) *Stirrer {
	coarse, d := l.grid.Box, l.grid.Domain
	spacing := max(eddyCells*float64(fine.Box[0])/float64(coarse[0]), 2.5)
	s := &Stirrer{leader: l, fine: fine, nodes: fine.Box.Scaled(1/spacing, 2), seed: uint64(seed), duration: float64(d.Steps) * d.Dt}
	s.near = lattice.Blur(s.nodes, 1.5)
	for axis, n := range fine.Box {
		s.spline = append(s.spline, lattice.NewMatrix(n, s.nodes[axis], func(corner, node int) float64 {
			x := math.Abs(float64(corner*s.nodes[axis])/float64(n) - 0.5 - float64(node))
			wall := min(float64(min(corner, n-corner))/spacing, 1) // No eddy crosses one.
			return wall * (math.Pow(max(2-x, 0), 3) - 4*math.Pow(max(1-x, 0), 3)) / 6
		}))
	}
	// Each turn adds its own random velocity, so they sum as a random walk. A unit potential's curl is about 0.4 over the spacing.
	acceleration := detail * stirSpeed * d.CellSize() / (s.duration * s.duration) * math.Sqrt(stirTurns)
	s.gain = acceleration * fine.Domain.Dt / fine.Speed() * spacing / 0.4
	l.loosen(detail)
	return s
}

// Force is the force at a time, in cells a step², where the leader's smoke is now.
func (s *Stirrer) Force(time float64) lattice.Vectors {
	turn, part := math.Modf(time / s.duration * stirTurns)
	amplitude := s.amplitude()
	s.allowForSpeed(amplitude)
	var potential lattice.Spin
	for plane := range s.fine.Box.Planes() {
		values := make([]float32, len(amplitude))
		for i, weight := range []float64{math.Cos(part * math.Pi / 2), math.Sin(part * math.Pi / 2)} {
			random := rand.New(rand.NewPCG(s.seed, uint64(3*(int(turn)+i)+plane)))
			for node := range values {
				values[node] += amplitude[node] * float32(s.gain*weight*random.NormFloat64())
			}
		}
		potential = append(potential, s.spline.Apply(values))
	}
	return s.fine.Box.CurlTranspose(potential)
}

// allowForSpeed strengthens the force where the fluid is fast, since it then passes each eddy before the force has changed.
func (s *Stirrer) allowForSpeed(amplitude []float32) {
	coarse, velocity := s.leader.grid.Box, s.leader.states[0].velocity
	crossing := 2 * s.fine.Domain.Width / float64(s.nodes[0]) / (s.duration / stirTurns) // the speed that crosses an eddy in a turn
	for node, at := range s.nodes.All() {
		var place [3]float64
		for axis, n := range coarse {
			place[axis] = (float64(at[axis])+0.5)*float64(n)/float64(s.nodes[axis]) - 0.5
		}
		speed := 0.0
		for _, component := range velocity {
			speed = math.Hypot(speed, float64(sample(component, place)))
		}
		amplitude[node] *= float32(math.Sqrt(1 + speed/crossing))
	}
}

// amplitude is 1 in and around the smoke, and everywhere in a scene that has none.
func (s *Stirrer) amplitude() []float32 {
	smoke := s.leader.states[0].smoke
	if smoke == nil {
		return slices.Repeat([]float32{1}, s.nodes.Count())
	}
	near := s.near.Apply(array.Resample(smoke, s.nodes).Data)
	thin := max(slices.Max(near)/8, 1e-20)
	for node, v := range near {
		near[node] = min(max(v/thin, 0), 1)
	}
	return near
}
