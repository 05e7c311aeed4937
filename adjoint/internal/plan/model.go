package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/descent"
	"backdraft/adjoint/internal/stack"
	"backdraft/adjoint/internal/tracer"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

const (
	// A flow that turns much more than this, in radians a step of the solver's, could not be simulated.
	turnLimit   = 0.25
	turnPenalty = 0.01
)

// model is a transition's loss on one level, on the device. Its unknowns are each free knot's amplitudes, and then,
// if the background is adjustable, by how much each knot's share of that differs from the whole.
type model struct {
	*transition
	owner   *stack.Owner
	layout  *layout
	fine    lattice.Box // the cells on which the smoke is compared
	seeds   []tracer.Seed
	tracers *tracer.Tracers
	modes   *modes
	effort  *effort // nil with no budget
	moments []int   // the tracers' steps at which the smoke is compared

	// The velocity at the knots is the modes' plus a share of the base, which holds the background and the fixed ends.
	base, shares, turnWeights *stack.Stack
	velocity, byVelocity      *stack.Stack
	vorticity, byVorticity    *stack.Stack
	turning, byShares         stack.Sums
}

func (tr *transition) model(r level) *model {
	d, owner := tr.domain(), &stack.Owner{Device: tr.grid.Device}
	m := &model{transition: tr, owner: owner, layout: newLayout(tr.scene, tr.region, r.cells), fine: tr.region.cells(d, r.smokeCells)}
	m.seeds, m.moments = m.seed(r), tr.heldSteps(r)
	timing := tracer.Timing{Steps: r.steps, Intervals: tr.intervals(), Lasting: math.Exp(-d.Fade * tr.seconds() / float64(r.steps))}
	m.tracers = tracer.New(owner, m.layout.space(), timing, m.seeds)
	faces := m.tracers.Knots()
	edges := faces.WithParts(len(faces.Box.Planes()))
	m.modes = m.newModes(edges)
	m.base, m.velocity, m.byVelocity, m.byShares = owner.Of(m.baseKnots()), owner.New(faces), owner.New(faces), owner.NewSums(faces)
	m.vorticity, m.byVorticity, m.turning = owner.New(edges), owner.New(edges), owner.NewSums(edges)
	weight := turnPenalty / (1 + min(tr.far, 1)) / float64(m.layout.inner.Count()) / math.Pow(turnLimit*float64(tr.steps), 4)
	weights := m.perSlot()
	for knot := 1; knot <= tr.free; knot++ {
		weights.Data[timing.Slots(knot)[0]] = float32(weight)
	}
	m.turnWeights, m.shares = owner.Of(weights), owner.New(weights.Shape)
	if tr.budget != nil {
		m.effort = m.newEffort()
	}
	return m
}

func (m *model) close() { m.owner.Close() }

// perSlot returns a zero for each slot of the knots.
func (m *model) perSlot() stack.Values {
	return stack.Zeros(stack.Shape{Box: lattice.Box{1}, Parts: 1, Groups: m.tracers.Groups()})
}

// speed converts one component from the model's cells in the whole transition, to the flow's cells a step.
func (m *model) speed(axis int) float64 {
	return (m.region.high[axis] - m.region.low[axis]) * float64(m.grid.Box[axis]) / float64(m.layout.inner[axis]*m.steps)
}

// baseKnots brings the background and the fixed ends to the model's units and cells.
func (m *model) baseKnots() stack.Values {
	base := stack.Zeros(m.tracers.Knots())
	set := func(first int, from lattice.Box, velocities ...lattice.Vectors) {
		crops := m.layout.covered.cropFaces(from, m.layout.box)
		for i, velocity := range velocities {
			field := m.layout.box.Vectors()
			for axis, values := range each(crops, velocity) {
				lattice.AddScaled(field[axis], float32(1/m.speed(axis)), values)
			}
			for _, slot := range m.tracers.Slots(first + i) {
				base.Set(slot, field)
			}
		}
	}
	set(0, m.grid.Box, m.first)
	if m.background != nil {
		set(1, m.background.box, m.background.velocities[1:]...)
	}
	if m.last != nil {
		set(m.free+1, m.grid.Box, m.last)
	}
	return base
}

// origin returns the unknowns of the transition as it stands.
func (m *model) origin() []float64 {
	x := make([]float64, m.free*m.modes.len())
	copy(x, m.amplitudes)
	if m.background != nil && m.background.adjustable {
		x = append(x, make([]float64, m.free)...)
	}
	return x
}

// split returns the amplitudes, and each free knot's share of the background.
func (m *model) split(x []float64) (amplitudes, shares []float64) {
	amplitudes, shares = x[:m.free*m.modes.len()], slices.Repeat([]float64{1}, m.free)
	for k, change := range x[len(amplitudes):] {
		shares[k] += change
	}
	return amplitudes, shares
}

// setVelocity finds the velocity at the knots.
func (m *model) setVelocity(x []float64) {
	amplitudes, freeShares := m.split(x)
	shares, weights := m.perSlot(), m.modes.staging
	clear(weights.Data)
	for knot, share := range slices.Concat([]float64{1}, freeShares, []float64{1})[:m.intervals()+1] {
		for _, slot := range m.tracers.Slots(knot) {
			shares.Data[slot] = float32(share)
			if knot == 0 || knot > m.free {
				continue
			}
			to, own := weights.Slot(slot), amplitudes[(knot-1)*m.modes.len():]
			for i, gain := range m.modes.gains {
				to[stack.Lanes*i] = float32(gain * own[i])
			}
		}
	}
	m.velocity.Compute("plan_velocity", nil,
		m.modes.potential(weights).In("potential"), m.base.In("base"), m.shares.Upload(shares).In("shares"))
}

// term is a loss of the tracers' paths.
type term interface {
	// measure returns sums whose total is the loss, once the tracers have been carried.
	measure() []*stack.Stack
	// pull then adds the loss's derivative to the tracers' pulls.
	pull()
}

// objective is a term plus what the velocity itself costs. It waits for the device once for the loss, and once for the gradient.
func (m *model) objective(goal term) descent.Objective {
	return func(x []float64) (float64, func() ([]float64, error), error) {
		m.setVelocity(x)
		m.tracers.Carry(m.velocity)
		m.vorticity.Compute("plan_curl", nil, m.velocity.In("field"))
		wanted := append(goal.measure(), m.turning.Sum("plan_turning", m.args()...))
		sums := len(wanted)
		if m.effort != nil {
			wanted = append(wanted, m.effort.force())
		}
		found, loss := stack.Read(wanted...), m.penalty()*floats.Dot(x, x)
		for _, values := range found[:sums] {
			loss += values.Total()
		}
		if m.effort != nil {
			loss += m.effort.cost(found[sums])
		}
		return loss, func() ([]float64, error) {
			goal.pull()
			return m.gradient(x), m.grid.Device.Err()
		}, m.grid.Device.Err()
	}
}

// args gives a kernel that includes plan.glsl the velocity, and more.
func (m *model) args(more ...gpu.Arg) []gpu.Arg {
	space := m.layout.space()
	return append(more, m.velocity.In("velocity"), m.vorticity.In("vorticity"), m.turnWeights.In("weights"),
		gpu.Float("low", space.Low[:]...), gpu.Float("high", space.High[:]...), gpu.Float("intervals", float64(m.intervals())))
}

// gradient is that of the last objective, once its term has pulled on the tracers.
func (m *model) gradient(x []float64) []float64 {
	var variant shaders.Defines
	args := m.args()
	if m.effort != nil {
		variant, args = shaders.Defines{"FORCE": 1}, m.args(m.effort.pull()...)
	}
	m.byVorticity.Compute("plan_by_vorticity", variant, args...)
	args = append(args, m.tracers.CarryBack().In("throughTracers"), m.byVorticity.In("byVorticity"))
	m.byVelocity.Compute("plan_by_velocity", variant, args...)
	wanted, count := []*stack.Stack{m.modes.project(m.byVelocity)}, m.modes.len()
	if len(x) > m.free*count {
		wanted = append(wanted, m.byShares.Dot(m.byVelocity, m.base))
	}
	found, gradient := stack.Read(wanted...), floats.ScaleTo(make([]float64, len(x)), 2*m.penalty(), x)
	for k := range m.free {
		for _, slot := range m.tracers.Slots(k + 1) {
			by, own := found[0].Slot(slot), gradient[k*count:]
			for i, gain := range m.modes.gains {
				own[i] += gain * float64(by[stack.Lanes*i])
			}
			if len(found) > 1 {
				gradient[m.free*count+k] += found[1].TotalOf(slot)
			}
		}
	}
	return gradient
}

// adopt keeps some unknowns in the transition. It returns their knots on the flow's grid, in cells a step: just what the tracers felt.
func (m *model) adopt(x []float64) (velocities []lattice.Vectors) {
	m.setVelocity(x)
	knots, samplers := stack.Read(m.velocity)[0], m.layout.samplers(m.grid.Box)
	for knot := range m.intervals() + 1 {
		field := m.grid.Box.Vectors()
		for axis, values := range each(samplers, knots.Get(m.tracers.Slots(knot)[0])) {
			lattice.AddScaled(field[axis], float32(m.speed(axis)), values)
		}
		velocities = append(velocities, field)
	}
	amplitudes, shares := m.split(x)
	m.amplitudes = amplitudes
	if m.background != nil {
		m.background.scale(shares)
	}
	return velocities
}
