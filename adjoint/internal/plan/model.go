package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/descent"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	// A flow that turns much more than this, in radians a step of the solver's, could not be simulated.
	turnLimit   = 0.25
	turnPenalty = 0.01
)

// model is a transition's loss on one level. Its unknowns are each free knot's amplitudes, and then,
// if the drift is pliant, by how much each knot's share of that differs from the whole.
type model struct {
	*transition
	*tracers
	modes        *modes
	pads, unpads []lattice.Separable
	ends, drifts []lattice.Vectors
	dynamics     *dynamics // nil with no purse

	fine     canvas
	blur     func([]float32) []float32
	moments  []int // the tracers' steps at which the pictures are compared
	pictures []picture
	wide     *sim.Grid // for measuring by distance
}

// domain is the scene's, with the means of its curves over the transition.
func (tr *transition) domain() scene.Domain {
	start := float64(tr.from) * tr.grid.Domain.Dt
	return tr.scene.Domain.During(start, start+tr.seconds())
}

func (tr *transition) model(r level) (m *model, err error) {
	d, st := tr.domain(), newStage(tr.scene, tr.region, r.cells)
	low, high := tr.region.Corners(d)
	floats.Sub(high, low)
	floats.Scale(1/floats.Max(high), high)
	m = &model{transition: tr, tracers: &tracers{sampler: newSampler(st)}, modes: newModes(st, tr.counts, high, tr.falloff()), fine: st.canvas(tr.region.cells(d, r.smokeCells))}
	m.tracers = newTracers(m.sampler, r.steps, m.sow(r), float32(math.Exp(-d.Fade*tr.seconds()/float64(r.steps))))
	for axis := range m.box {
		m.pads = append(m.pads, m.padding(axis))
		m.unpads = append(m.unpads, m.pads[axis].Transpose())
	}
	for _, plane := range m.box.Planes() {
		if tr.damping != nil {
			m.modes.dampings = append(m.modes.dampings, st.covered.crop(tr.grid.Box, m.box, nil, plane[:]).Apply(tr.damping))
		}
	}
	if m.ends = m.staged(tr.grid.Box, tr.first); tr.last != nil {
		m.ends = append(m.ends, m.staged(tr.grid.Box, tr.last)...)
	}
	if tr.drift != nil {
		m.drifts = m.staged(tr.drift.box, tr.drift.velocities[1:]...)
	}
	if tr.purse != nil {
		m.dynamics = m.newDynamics()
	}
	if r.blur == 0 {
		if m.wide, err = tr.gridOn(m.fine.box); err != nil {
			return nil, err
		}
	}
	m.blur, m.moments = m.spread(), tr.heldSteps(r)
	for _, a := range tr.aims {
		m.pictures = append(m.pictures, m.picture(a, r))
	}
	return m, nil
}

func (m *model) close() {
	if m.wide != nil {
		m.wide.Close()
	}
}

// speed converts one component from the model's cells in the whole transition, to the flow's cells a step.
func (m *model) speed(axis int) float64 {
	return (m.region.high[axis] - m.region.low[axis]) * float64(m.grid.Box[axis]) / float64(m.stage.inner[axis]*m.transition.steps)
}

// staged brings velocities in the flow's units, on cells over the domain, to the model's units and cells.
func (m *model) staged(from lattice.Box, velocities ...lattice.Vectors) (staged []lattice.Vectors) {
	crops := m.stage.covered.cropFaces(from, m.box)
	for _, velocity := range velocities {
		field := m.box.Vectors()
		for axis, values := range each(crops, velocity) {
			lattice.AddScaled(field[axis], float32(1/m.speed(axis)), values)
		}
		staged = append(staged, field)
	}
	return staged
}

func each(maps []lattice.Separable, field lattice.Vectors) (mapped lattice.Vectors) {
	for axis, values := range field {
		mapped = append(mapped, maps[axis].Apply(values))
	}
	return mapped
}

// origin returns the unknowns of the transition as it stands.
func (m *model) origin() []float64 {
	x := make([]float64, m.free*m.modes.len())
	if copy(x, m.amplitudes); m.drift != nil && m.drift.pliant {
		x = append(x, make([]float64, m.free)...)
	}
	return x
}

// split returns the amplitudes, and each knot's share of the drift.
func (m *model) split(x []float64) (amplitudes, shares []float64) {
	amplitudes, shares = x[:m.free*m.modes.len()], slices.Repeat([]float64{1}, m.free)
	for k, change := range x[len(amplitudes):] {
		shares[k] += change
	}
	return amplitudes, shares
}

// knots returns the velocities, with those at the ends.
func (m *model) knots(x []float64) []lattice.Vectors {
	knots := []lattice.Vectors{m.ends[0]}
	amplitudes, shares := m.split(x)
	for k, share := range shares {
		velocity := m.modes.velocity(amplitudes[k*m.modes.len():])
		if m.drifts != nil {
			velocity.Add(share, m.drifts[k])
		}
		knots = append(knots, velocity)
	}
	return append(knots, m.ends[1:]...)
}

// turning is the penalty on a velocity that turns too fast, with its derivative by the spin.
func (m *model) turning(velocity lattice.Vectors) (cost float64, bySpin lattice.Spin) {
	limit, weight := float32(turnLimit*float64(m.transition.steps)), turnPenalty/(1+min(m.far, 1))/float64(m.stage.inner.Count())
	bySpin = m.box.Curl(velocity)
	for _, plane := range bySpin {
		for _, i := range m.outside {
			plane[i] = 0
		}
		for i, w := range plane {
			w /= limit
			cost += weight * float64(w*w*w*w)
			plane[i] = float32(4*weight) * w * w * w / limit
		}
	}
	return cost, bySpin
}

// lossFunc measures the tracers once they are carried. Its second result gives the loss's derivative by their places.
type lossFunc func() (loss float64, pulls func() []pullFunc)

func (m *model) objective(measure lossFunc) descent.Objective {
	return func(x []float64) (float64, func() ([]float64, error), error) {
		knots := m.knots(x)
		padded := make([]lattice.Vectors, len(knots))
		for k := range knots {
			padded[k] = each(m.pads, knots[k])
		}
		m.carry(padded)
		loss, findPulls := measure()
		loss += m.penalty() * floats.Dot(x, x)
		var bySpins []lattice.Spin
		for _, knot := range knots[1 : 1+m.free] {
			cost, bySpin := m.turning(knot)
			loss, bySpins = loss+cost, append(bySpins, bySpin)
		}
		cost, spendingAdjoint := m.spending(knots)
		return loss + cost, func() (gradient []float64, _ error) {
			byKnots := make([]lattice.Vectors, len(knots))
			for k := range knots {
				if byKnots[k] = m.box.Vectors(); k > 0 && k <= m.free {
					byKnots[k] = m.box.CurlTranspose(bySpins[k-1])
				}
			}
			byPadded := m.carryBack(padded, append(findPulls(), spendingAdjoint(byKnots)...))
			for k := 1; k <= m.free; k++ {
				byKnots[k].Add(1, each(m.unpads, byPadded[k]))
				gradient = m.modes.gradient(gradient, byKnots[k])
			}
			for k := 0; len(gradient) < len(x); k++ {
				gradient = append(gradient, byKnots[k+1].Dot(m.drifts[k]))
			}
			floats.AddScaled(gradient, 2*m.penalty(), x)
			return gradient, nil
		}, m.grid.Device.Err()
	}
}

// spending is the cost of the winds' effort, and its adjoint.
func (m *model) spending(knots []lattice.Vectors) (cost float64, adjoint func(byKnots []lattice.Vectors) []pullFunc) {
	if m.dynamics == nil {
		return 0, func([]lattice.Vectors) []pullFunc { return nil }
	}
	effort, effortAdjoint := m.dynamics.effort(knots)
	cost, slope := m.purse.cost(effort)
	return cost, func(byKnots []lattice.Vectors) []pullFunc { return effortAdjoint(slope, byKnots) }
}

// adopt keeps some unknowns in the transition. It returns their knots on the flow's grid, in cells a step: just what the tracers felt.
func (m *model) adopt(x []float64) (velocities []lattice.Vectors) {
	for _, knot := range m.knots(x) {
		field := m.grid.Box.Vectors()
		for axis, values := range each(m.pads, knot) {
			lattice.AddScaled(field[axis], float32(m.speed(axis)), m.onFaces(m.stage.covered, m.grid.Box, axis).Apply(values))
		}
		velocities = append(velocities, field)
	}
	amplitudes, shares := m.split(x)
	if m.amplitudes = amplitudes; m.drift != nil {
		m.drift.scale(shares)
	}
	return velocities
}
