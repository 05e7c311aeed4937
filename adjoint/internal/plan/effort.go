package plan

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/stack"
	"backdraft/adjoint/internal/tracer"
	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// effort is the cost of the winds that a model's velocity needs, which are ∂u/∂t + ω × u − νΔu − buoyancy,
// in its cells and its whole time. Pressure supplies any gradient, so only the part that lies in the modes counts.
type effort struct {
	model     *model
	constants []gpu.Arg
	unit      float64        // the effort of a unit of force on one face through one interval
	canvas    *tracer.Canvas // of the smoke in the middle of each interval; nil with no buoyancy

	field, bySmoke *stack.Stack // the force or the derivative by it, and that by the smoke
	byWeights      stack.Values // of the force's modes
}

func (m *model) newEffort() *effort {
	d, seconds, faces := m.domain(), m.seconds(), m.tracers.Knots()
	low, high := m.region.Corners(d)
	h := (high[0] - low[0]) / float64(m.layout.inner[0])
	e := &effort{
		model: m, unit: math.Pow(h, float64(d.Dim()+2)) / (seconds * seconds * seconds) / float64(m.intervals()),
		field: m.owner.New(faces), bySmoke: m.owner.New(faces.WithParts(1)), byWeights: stack.Zeros(m.modes.staging.Shape),
	}
	lift := make([]float64, d.Dim()) // for a unit of the tracers' mass in a cell
	if d.Buoyant() {
		for axis := range lift {
			lift[axis] = d.Buoyancy[axis] * seconds * seconds / h * float64(m.layout.inner.Count()) / float64(m.fine.Count())
		}
		steps := slices.Repeat([]int{tracer.Unused}, tracer.Slot(m.intervals()-1)+1)
		for interval := range m.intervals() {
			steps[tracer.Slot(interval)] = ((2*interval+1)*m.tracers.Steps + m.intervals()) / (2 * m.intervals())
		}
		e.canvas = m.tracers.NewCanvas(tracer.Cells{Box: faces.Box, Zoom: [3]float64{1, 1, 1}}, 1, steps)
	}
	e.constants = []gpu.Arg{gpu.Float("lift", lift...), gpu.Float("viscosity", d.Viscosity*seconds/(h*h))}
	return e
}

// force returns the force's projection on the modes, once the tracers have been carried.
func (e *effort) force() *stack.Stack {
	smoke := e.bySmoke // With no buoyancy it stays zero.
	if e.canvas != nil {
		smoke = e.canvas.Splat()
	}
	return e.model.modes.project(e.field.Compute("plan_force", nil, e.model.args(append(e.constants, smoke.In("smoke"))...)...))
}

// cost is what that force adds to the loss.
func (e *effort) cost(force stack.Values) float64 {
	total, energies := 0.0, e.model.modes.energies
	for interval := range e.model.intervals() {
		parts := force.Slot(tracer.Slot(interval))
		for i, energy := range energies {
			total += energy * float64(parts[stack.Lanes*i]) * float64(parts[stack.Lanes*i])
		}
	}
	cost, slope := e.model.budget.cost(e.unit * total)
	for interval := range e.model.intervals() {
		parts, by := force.Slot(tracer.Slot(interval)), e.byWeights.Slot(tracer.Slot(interval))
		for i, energy := range energies {
			by[stack.Lanes*i] = float32(2*slope*e.unit*energy) * parts[stack.Lanes*i]
		}
	}
	return cost
}

// pull adds the last cost's pulls on the tracers, through their buoyancy.
// It returns what a kernel needs to find the rest of its derivative.
func (e *effort) pull() []gpu.Arg {
	m, args := e.model, append(slices.Clone(e.constants), e.field.In("byForce"))
	e.field.Compute("plan_velocity", shaders.Defines{"KNOTS": 0}, m.args(m.modes.potential(e.byWeights).In("potential"))...)
	if e.canvas != nil {
		e.canvas.Pull(e.bySmoke.Compute("plan_by_smoke", nil, args...))
	}
	return args
}
