package plan

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Options says how to plan.
type Options struct {
	Skip     int                // this many of Ends already have their winds
	Leave    func(end int) bool // unless nil, reports whether the winds on the way to one of Ends are someone else's to choose
	Quality  Quality
	Target   func(keyframe int, cells []int) (*array.Array, error)
	Hurry    func() bool                 // once true, the search stops where it is
	Before   func(done, total int) error // is called before each keyframe's search
	Progress func(part float64)          // unless nil, is told how much of that search is done
}

// Planner chooses a scene's winds while its flow runs, so that each span can correct the errors of those before.
type Planner struct {
	grid    *sim.Grid
	scene   *scene.Scene
	region  Region
	options Options
	poses   []pose
	next    int // of those
	span    int // the first that has no winds yet
	fits    []lattice.Separable

	begin, to          int               // the steps at which the present transition's winds start and end
	transition         *transition       // what is left of it
	velocities, stored []lattice.Vectors // its knots: see adopt
	replans            int               // times that it may still be planned anew
	replanShare        float64           // of its progress, for each
	pushed             lattice.Vectors   // the flow's velocity plus its wind, a step before a span
}

// NewPlanner returns a planner that writes into the strengths of the scene's winds, which lie on a lattice.
func NewPlanner(g *sim.Grid, s *scene.Scene, region Region, options Options) *Planner {
	return &Planner{grid: g, scene: s, region: region, options: options, poses: posesOf(s)}
}

// step is the flow's step nearest to a time.
func (p *Planner) step(time float64) int { return int(math.Round(time / p.grid.Domain.Dt)) }

// spanAfter is the first span that starts after a step.
func (p *Planner) spanAfter(step int) int {
	times, span := p.scene.Wind.Table.Times, p.span
	for span+1 < len(times) && times[span] < (float64(step)+0.999)*p.grid.Domain.Dt {
		span++
	}
	return span
}

// Steer is called before each of the flow's steps.
func (p *Planner) Steer(ctx context.Context, flow *sim.Flow) error {
	if flow.At() >= p.to {
		if err := p.startTransition(ctx, flow.At()); err != nil {
			return err
		}
	}
	first := p.span
	p.span = p.spanAfter(flow.At())
	until := min(max(p.step(p.scene.Wind.Table.Times[p.span]), flow.At()+1), p.to)
	if p.transition != nil && p.span > first && until > p.begin {
		if err := p.plan(ctx, flow); err != nil {
			return err
		}
		p.fitWinds(flow, first, until)
	}
	p.watch(flow)
	return nil
}

// plan makes a transition's plan, and now and then makes it anew from where the smoke has really come to.
// That mends what the tracers got wrong, and gives the end more knots.
func (p *Planner) plan(ctx context.Context, flow *sim.Flow) error {
	tr, left := p.transition, p.to-flow.At()
	var random *rand.Rand
	switch {
	case p.velocities == nil && len(tr.aims) == 0:
		p.replans = 0
		p.adopt([]lattice.Vectors{p.lower(p.grid.Take(flow.Velocity())), tr.last})
		return nil
	case p.velocities == nil:
		if err := p.open(left); err != nil {
			return err
		}
		random = rand.New(rand.NewPCG(uint64(p.scene.Solve.Seed), uint64(p.next-1)))
	case p.replans > 0 && tr.stale(left) && !p.options.Hurry():
		tr = tr.rest(left)
		p.transition, p.replans = tr, p.replans-1
	default:
		return nil
	}
	tr.smoke, tr.first = p.present(p.grid, flow)
	velocities, err := tr.find(ctx, p.searchOptions(), random)
	p.adopt(velocities)
	return err
}

// open cuts the transition to its last steps, in which the winds blow.
func (p *Planner) open(steps int) error {
	tr := p.transition
	if part := float64(steps) / float64(tr.steps); tr.background != nil {
		tr.background = tr.background.resampled(forecastSamples, func(k int) float64 { return 1 - part + part*float64(k+1)/forecastSamples })
	}
	tr.from, tr.steps, tr.hold = p.to-steps, steps, min(tr.hold, steps)
	if tr.budget != nil {
		// About that of moving a blob by a tenth of the domain.
		tr.budget.small = 0.05 * math.Pow(slices.Max(p.scene.Domain.Extent()), float64(len(p.grid.Box)+2)) / math.Pow(tr.seconds(), 3)
	}
	p.replans = tr.replanCount(p.options.Quality)
	p.replanShare = min(replanShare, 0.6/float64(p.replans))
	return tr.dampen()
}

func (p *Planner) present(g *sim.Grid, flow *sim.Flow) (smoke sight.Colors, velocity lattice.Vectors) {
	field := flow.Smoke()
	defer field.Release()
	return p.layers(g.DownloadCells(field)), p.lower(g.Take(flow.Velocity()))
}

// layers keeps the colours apart where they matter: to an opacity, to buoyancy, and to sources.
func (p *Planner) layers(smoke *array.Array) sight.Colors {
	return layers(smoke.Data, p.grid.Box, p.scene.Driven() || p.transition.visible())
}

// lower drops the faces on the upper sides from a field.
func (p *Planner) lower(field lattice.Vectors) lattice.Vectors {
	for axis := range field {
		field[axis] = field[axis][:p.grid.Box.Count()]
	}
	return field
}

func (p *Planner) startTransition(ctx context.Context, now int) (err error) {
	s, g := p.scene, p.grid
	p.transition, p.velocities = nil, nil
	if p.next == len(p.poses) {
		return nil
	}
	pose, done := p.poses[p.next], p.next
	p.next++
	arrival := max(p.step(float64(pose.step)*s.Domain.Dt), now+1)
	p.begin, p.to = now, max(p.step(float64(pose.end)*s.Domain.Dt), arrival)
	left := math.Inf(1)
	if s.Wind.Budget != nil {
		left = (*s.Wind.Budget - control.Effort(s)) / float64(len(p.poses)-done)
	}
	if done < p.options.Skip || p.options.Leave != nil && p.options.Leave(pose.end) {
		return nil
	}
	if p.options.Quality == Sketch && done > 1 || left <= 0 {
		return nil
	}
	if err := p.options.Before(done, len(p.poses)); err != nil {
		return err
	}
	tr := &transition{grid: g, scene: s, region: p.region, from: now, steps: p.to - now, hold: p.to - arrival, counts: p.modeCounts()}
	p.transition = tr
	if err := p.aim(pose); err != nil {
		return err
	}
	for i, source := range s.Sources {
		tr.emissions = append(tr.emissions, nil)
		if source.Seconds(float64(now)*g.Domain.Dt, float64(p.to)*g.Domain.Dt) > 0 {
			_, emission, err := s.SourceOn(i, float64(now)*g.Domain.Dt, float64(p.to)*g.Domain.Dt, g.Box)
			if err != nil {
				return err
			}
			tr.emissions[i] = p.layers(emission)
		}
	}
	if len(tr.aims) > 0 && (s.Driven() || s.Wind.Budget != nil) {
		tr.background, p.begin, err = p.forecast(ctx, now, arrival, p.to)
	}
	if tr.background != nil || s.Wind.Budget != nil {
		tr.budget = &budget{left: left}
	}
	return err
}

// aim gives the transition a pose's targets.
func (p *Planner) aim(pose pose) error {
	s, g, tr := p.scene, p.grid, p.transition
	for _, index := range pose.keyframes {
		tr.aims = append(tr.aims, aim{Keyframe: s.Keyframes[index]})
	}
	for i, index := range pose.keyframes {
		target, err := p.options.Target(index, g.Box)
		if err != nil {
			return err
		}
		tr.aims[i].target = p.layers(target)
		for _, values := range tr.aims[i].target {
			for cell, solid := range g.Solid {
				if solid {
					values[cell] = 0
				}
			}
		}
	}
	aims, err := asSolid(s, g.Box, tr.aims)
	if err != nil {
		return err
	}
	tr.aims = aims
	for _, k := range s.Keyframes {
		if k.Shape == nil && k.Weight > 0 && k.Step <= pose.end && pose.end <= k.Step+k.Hold {
			tr.last = g.Box.Vectors()
			if k.Velocity.Faces != nil {
				tr.last = p.lower(g.FromFaces(1/g.Speed(), k.Velocity.Faces))
			}
		}
	}
	return nil
}

// modeCounts keeps to the waves that both the winds and the grid can make.
func (p *Planner) modeCounts() (counts lattice.Box) {
	for axis, winds := range p.scene.Wind.Table.Lattice {
		cells := float64(p.scene.Domain.Cells[axis]) * (p.region.high[axis] - p.region.low[axis])
		counts = append(counts, max(int(min(0.8*float64(winds), 0.4*cells, 48)), 2))
	}
	return counts
}
