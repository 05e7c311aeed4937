package plan

import (
	"math"
	"slices"

	"backdraft/sim"
	"backdraft/sim/lattice"
)

// adopt takes a plan's knots, which are what the smoke should feel. It also finds what the solver's sampling smooths into each.
func (p *Planner) adopt(felt []lattice.Vectors) {
	box := p.grid.Box
	p.velocities, p.stored = felt, nil
	for _, knot := range felt {
		stored := box.Vectors()
		if stored.Add(1, knot); !crossed(p.scene) { // The curl takes the sides for walls.
			stored.Add(0.1, box.CurlTranspose(box.Curl(knot)))
		}
		p.stored = append(p.stored, stored)
	}
}

// at blends some knots of the plan for a step.
func (p *Planner) at(knots []lattice.Vectors, step float64) lattice.Vectors {
	return blend(knots, (step-float64(p.transition.from))/float64(p.transition.steps))
}

// fitWinds sets the spans from first on, which last until a step, to the force that the planned velocity needs.
func (p *Planner) fitWinds(flow *sim.Flow, first, until int) {
	tr, steer := p.transition, p.tightForce
	if p.loose() {
		steer = p.looseForce
	}
	strengths, scale := p.fit(flow.Wind(), steer(flow, until)), float32(1)
	if tr.budget != nil {
		times, force := p.scene.Wind.Table.Times, each(flow.Wind().Shapes(), strengths)
		effort := force.Dot(force) * (times[p.span] - times[first]) * p.grid.CellVolume() / math.Pow(flow.Wind().Gain(), 2)
		scale = float32(tr.budget.spend(effort, float64(until-flow.At())/float64(p.to-flow.At())))
	}
	table := p.scene.Wind.Table
	count, dim := table.Strengths.Shape[1], len(strengths)
	for axis := range strengths {
		for span := first; span < p.span; span++ {
			for wind, v := range strengths[axis] {
				table.Strengths.Data[(span*count+wind)*dim+axis] = scale * v / float32(flow.Wind().Gain())
			}
		}
	}
}

// tightForce is ∂u/∂t + ω × u − νΔu of the plan, plus what makes up the way that the flow has strayed.
func (p *Planner) tightForce(flow *sim.Flow, until int) lattice.Vectors {
	g, box, steps := p.grid, p.grid.Box, float64(until-flow.At())
	before, after := p.at(p.stored, float64(flow.At())), p.at(p.stored, float64(until))
	felt, middle := p.at(p.velocities, float64(until)-steps/2), p.at(p.stored, float64(until)-steps/2)
	force := box.Cross(box.Curl(middle), felt)
	force.Add(1/steps, after)
	force.Add(-1/steps, before)
	present := p.lower(g.Take(flow.Velocity()))
	if viscosity := p.scene.Domain.Viscosity; viscosity > 0 {
		force.Add(-1, p.viscousChange(middle, viscosity))
		// Only that part of an error needs mending which outlasts the span.
		before.Add(1, p.viscousChange(before, viscosity*steps))
		present.Add(1, p.viscousChange(present, viscosity*steps))
	}
	// An error that moves by more than its own width during the span would be pushed the wrong way.
	before.Add(-1, present)
	force.Add(1/steps, p.blurred(before, 0.25*steps*felt.Largest()))
	return force
}

// viscousChange is what one of the flow's own steps does to a velocity. νΔu would be far more, where that step stops it dead.
func (p *Planner) viscousChange(velocity lattice.Vectors, viscosity float64) lattice.Vectors {
	g, nu := p.grid, p.grid.CellViscosity(viscosity)
	field := g.Upload(velocity)
	defer field.Release()
	change := g.Box.Vectors()
	change.Add(nu, p.lower(g.Take(g.Laplacian(field, nu))))
	return change
}

func (p *Planner) blurred(field lattice.Vectors, cells float64) lattice.Vectors {
	return each(slices.Repeat([]lattice.Separable{lattice.Blur(p.grid.Box, min(cells, 12))}, len(field)), field)
}

// loose reports whether the flow has forces or sides that tightForce knows nothing of.
func (p *Planner) loose() bool {
	return p.transition.background != nil || p.scene.Domain.Buoyant() || crossed(p.scene)
}

// watch notes, a step before a span, what the velocity would become under the wind alone.
func (p *Planner) watch(flow *sim.Flow) {
	p.pushed = nil
	if p.transition != nil && p.loose() && p.spanAfter(flow.At()+1) > p.span {
		p.pushed = p.lower(p.grid.Take(flow.Velocity()))
		p.pushed.Add(1, p.lower(flow.Force()))
	}
}

const (
	catchUpSteps = 3    // in which a flow that has strayed is brought back to the plan
	freeEddies   = 0.03 // of the longest side: the blur when the winds begin, which narrows toward the keyframe
)

// looseForce is the plan's acceleration less the flow's own in the last step, whatever caused that.
// So a flow that follows the plan of itself gets no wind. Eddies under the blur stay free, and keep the smoke's curls.
func (p *Planner) looseForce(flow *sim.Flow, until int) lattice.Vectors {
	tr, steps, velocity := p.transition, float64(until-flow.At()), p.lower(p.grid.Take(flow.Velocity()))
	before, after := p.at(p.stored, float64(flow.At())), p.at(p.stored, float64(until))
	force, rate := p.grid.Box.Vectors(), 1/max(steps, catchUpSteps)
	force.Add(1/steps, after)
	force.Add(rate-1/steps, before)
	force.Add(-rate, velocity)
	if p.pushed != nil {
		force.Add(1, p.pushed)
		force.Add(-1, velocity)
	}
	// The acceleration is that of a while ago, and eddies that have moved by their own width since would be fed.
	blur := 0.3 * (steps + 1) * before.Largest()
	if tr.background != nil {
		early := float64(max(p.to-tr.hold-until, 0)) / float64(max(p.to-tr.hold-p.begin, 1))
		blur = max(blur, freeEddies*early*float64(slices.Max(p.grid.Box)))
	}
	return p.blurred(force, blur)
}

// fit returns the strengths whose force is nearest to one, by least squares.
func (p *Planner) fit(wind *sim.Wind, force lattice.Vectors) lattice.Vectors {
	for _, shape := range wind.Shapes()[len(p.fits):] {
		p.fits = append(p.fits, shape.LeastSquares(0.01))
	}
	// Outside the region there are no winds to make the far field that projection adds.
	if !p.region.whole() {
		return each(p.fits, force)
	}
	force = p.lower(p.grid.Projected(force))
	strengths := each(p.fits, force)
	// Pressure turns the winds aside at obstacles, which the fit knows nothing of until it sees what is left.
	for round := 0; round < 3 && len(p.scene.Obstacles) > 0; round++ {
		left := each(wind.Shapes(), strengths)
		left.Add(-1, force)
		strengths.Add(-1, each(p.fits, p.lower(p.grid.Projected(left))))
	}
	return strengths
}
