package plan

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Options says how to plan.
type Options struct {
	Skip     int // this many keyframes already have their winds
	Quality  Quality
	Hurry    func() bool                 // once true, the search stops where it is
	Before   func(done, total int) error // is called before each keyframe's search
	Progress func(part float64)          // unless nil, is told how much of that search is done
}

// Planner chooses a scene's winds while its flow runs, so that each span can correct the errors of those before.
type Planner struct {
	grid      *sim.Grid
	scene     *scene.Scene
	region    Region
	options   Options
	keyframes []int // the keyframes for the smoke, by step: the weightiest at each
	next      int   // of those
	span      int   // the first that has no winds yet
	fits      []lattice.Separable

	to         int // the step at which the present transition ends
	velocities []lattice.Vectors
	transition *transition // what is left of it
	replans    int         // times that it may still be planned anew
}

// NewPlanner returns a planner that writes into the strengths of the scene's winds, which lie on a lattice.
func NewPlanner(g *sim.Grid, s *scene.Scene, region Region, options Options) *Planner {
	p := &Planner{grid: g, scene: s, region: region, options: options}
	for i, k := range s.Keyframes {
		if k.Shape != nil && k.Weight > 0 {
			p.keyframes = append(p.keyframes, i)
		}
	}
	slices.SortStableFunc(p.keyframes, func(a, b int) int {
		return cmp.Or(s.Keyframes[a].Step-s.Keyframes[b].Step, cmp.Compare(s.Keyframes[b].Weight, s.Keyframes[a].Weight))
	})
	p.keyframes = slices.CompactFunc(p.keyframes, func(a, b int) bool { return s.Keyframes[a].Step == s.Keyframes[b].Step })
	return p
}

// step is the flow's step nearest to a time.
func (p *Planner) step(time float64) int { return int(math.Round(time / p.grid.Domain.Dt)) }

// Steer is called before each of the flow's steps.
func (p *Planner) Steer(ctx context.Context, flow *sim.Flow) error {
	if flow.At() >= p.to {
		if err := p.startTransition(ctx, flow); err != nil {
			return err
		}
	}
	times, first := p.scene.Wind.Table.Times, p.span
	for p.span+1 < len(times) && times[p.span] < (float64(flow.At())+0.999)*p.grid.Domain.Dt {
		p.span++
	}
	if p.velocities == nil || p.span == first {
		return nil
	}
	if err := p.replan(ctx, flow); err != nil {
		return err
	}
	p.fitWinds(flow, first, min(max(p.step(times[p.span]), flow.At()+1), p.to))
	return nil
}

// replan plans the last two fifths of a transition anew, from where the smoke has really come to.
// That mends what the tracers got wrong, and gives the end more knots.
func (p *Planner) replan(ctx context.Context, flow *sim.Flow) (err error) {
	left := p.to - flow.At()
	if p.replans == 0 || 5*left > 2*p.transition.steps || left < 3 || p.options.Hurry() {
		return nil
	}
	tr := p.transition.rest(left)
	p.transition, p.replans = tr, p.replans-1
	tr.smoke, tr.first = p.present(flow)
	p.velocities, err = tr.find(ctx, p.searchOptions(), nil)
	return err
}

func (p *Planner) present(flow *sim.Flow) (smoke []float32, velocity lattice.Vectors) {
	field := flow.Smoke()
	defer field.Release()
	return grey(p.grid.DownloadCells(field), p.grid.Box), p.grid.Take(flow.Velocity())
}

func (p *Planner) startTransition(ctx context.Context, flow *sim.Flow) error {
	s, g := p.scene, p.grid
	if p.velocities = nil; p.next == len(p.keyframes) {
		return nil
	}
	index, done := p.keyframes[p.next], p.next
	p.next++
	p.to = max(p.step(float64(s.Keyframes[index].Step)*s.Domain.Dt), flow.At()+1)
	if done < p.options.Skip || p.options.Quality == Sketch && done > 1 {
		return nil
	}
	if err := p.options.Before(done, len(p.keyframes)); err != nil {
		return err
	}
	target, err := s.TargetOn(index, g.Box)
	if err != nil {
		return err
	}
	tr := &transition{grid: g, scene: s, region: p.region, steps: p.to - flow.At(), counts: p.modeCounts(), target: grey(target, g.Box)}
	tr.smoke, tr.first = p.present(flow)
	if p.transition = tr; p.options.Quality == Full {
		p.replans = 2
	}
	if g.Solid != nil {
		spacing := float64(g.Box[0]) / float64(s.Wind.Table.Lattice[0])
		tr.damping = obstacleDamping(g.Box, g.Solid, 0.5+0.2*spacing, 3*spacing)
	}
	for cell, solid := range g.Solid {
		if solid {
			tr.target[cell] = 0
		}
	}
	for _, k := range s.Keyframes {
		if k.Shape == nil && k.Weight > 0 && k.Step == s.Keyframes[index].Step {
			if tr.last = g.Box.Vectors(); k.Velocity.Faces != nil {
				tr.last = g.FromFaces(1/g.Speed(), k.Velocity.Faces)
			}
		}
	}
	p.velocities, err = tr.find(ctx, p.searchOptions(), rand.New(rand.NewPCG(uint64(s.Solve.Seed), uint64(done))))
	return err
}

// modeCounts keeps to the waves that both the winds and the grid can make.
func (p *Planner) modeCounts() (counts lattice.Box) {
	for axis, winds := range p.scene.Wind.Table.Lattice {
		cells := float64(p.scene.Domain.Cells[axis]) * (p.region.high[axis] - p.region.low[axis])
		counts = append(counts, max(int(min(0.8*float64(winds), 0.4*cells, 48)), 2))
	}
	return counts
}

// velocityAt returns the planned velocity at a step, and the velocity that the solver's sampling smooths into it.
func (p *Planner) velocityAt(step float64) (felt, stored lattice.Vectors) {
	box := p.grid.Box
	felt = blend(nil, p.velocities, (step-float64(p.to-p.transition.steps))/float64(p.transition.steps))
	stored = box.Vectors()
	stored.Add(1, felt)
	stored.Add(0.1, box.CurlTranspose(box.Curl(felt)))
	return felt, stored
}

// fitWinds sets the spans from first on, which last until a step, to the force that the planned velocity needs:
// ∂u/∂t + ω × u − νΔu, plus what makes up the way that the flow has strayed.
func (p *Planner) fitWinds(flow *sim.Flow, first, until int) {
	g, box, steps := p.grid, p.grid.Box, float64(until-flow.At())
	_, before := p.velocityAt(float64(flow.At()))
	_, after := p.velocityAt(float64(until))
	felt, middle := p.velocityAt(float64(until) - steps/2)
	force := box.Cross(box.Curl(middle), felt)
	force.Add(1/steps, after)
	force.Add(-1/steps, before)
	present := g.Take(flow.Velocity())
	if viscosity := p.scene.Domain.Viscosity; viscosity > 0 {
		force.Add(-1, p.viscousChange(middle, viscosity))
		// Only that part of an error needs mending which outlasts the span.
		before.Add(1, p.viscousChange(before, viscosity*steps))
		present.Add(1, p.viscousChange(present, viscosity*steps))
	}
	// An error that moves by more than its own width during the span would be pushed the wrong way.
	before.Add(-1, present)
	blur := lattice.Blur(box, min(0.25*steps*felt.Largest(), 12))
	force.Add(1/steps, each([]lattice.Separable{blur, blur, blur}, before))

	table := p.scene.Wind.Table
	count, dim := table.Strengths.Shape[1], len(box)
	for axis, strengths := range p.fit(flow.Wind(), force) {
		for span := first; span < p.span; span++ {
			for wind, v := range strengths {
				table.Strengths.Data[(span*count+wind)*dim+axis] = v / float32(flow.Wind().Gain())
			}
		}
	}
}

// viscousChange is what one of the flow's own steps does to a velocity. νΔu would be far more, where that step stops it dead.
func (p *Planner) viscousChange(velocity lattice.Vectors, viscosity float64) lattice.Vectors {
	g, nu := p.grid, p.grid.CellViscosity(viscosity)
	field := g.Upload(velocity)
	defer field.Release()
	change := g.Vectors()
	change.Add(nu, g.Take(g.Laplacian(field, nu)))
	return change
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
	force = p.grid.Projected(force)
	strengths := each(p.fits, force)
	// Pressure turns the winds aside at obstacles, which the fit knows nothing of until it sees what is left.
	for round := 0; round < 3 && p.grid.Solid != nil; round++ {
		left := each(wind.Shapes(), strengths)
		left.Add(-1, force)
		strengths.Add(-1, each(p.fits, p.grid.Projected(left)))
	}
	return strengths
}
