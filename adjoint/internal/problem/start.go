package problem

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/plan"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Start returns the scene with the unknowns that it lacks made up: guessed vortices and calm winds.
func (p *Problem) Start() (*scene.Scene, error) {
	s := p.Scene.Clone()
	steps := p.GoalSteps()
	last := steps[len(steps)-1]
	p.guessVortices(s, float64(last)*s.Domain.Dt)
	if s.Varies(scene.VaryWind) {
		control.KeepBudget(s)
	}
	if s.Wind.Table != nil || !s.Varies(scene.VaryWind) {
		return s, nil
	}
	region, err := p.WindRegion(s)
	if err != nil {
		return nil, err
	}
	changes := []int{last}
	for _, k := range s.Keyframes {
		changes = append(changes, k.Step, k.Step+k.Hold)
	}
	slices.Sort(changes)
	low, high := region.Corners(s.Domain)
	spans := 25
	switch {
	case s.Driven():
		spans = 50
	case plan.GoesFar(s):
		spans = 100
	}
	s.Wind.Table = control.CalmWinds(s, low, high, slices.Compact(changes), spans)
	return s, nil
}

// WindRegion is where a scene's winds lie. If all that matters happens around the smoke, they are packed closer there.
func (p *Problem) WindRegion(s *scene.Scene) (plan.Region, error) {
	otherGoal := len(p.Dye.Fitted) > 0 || slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Shape == nil })
	near := control.AtRest(s) && !otherGoal && len(s.Obstacles) == 0 && OnlyWindsVary(s) && s.Wind.Kind == scene.Gaussian
	return plan.RegionOf(s, near)
}

// guessRadius is wide, so that a guess feels a vortex that is some way off.
func guessRadius(s *scene.Scene) float64 { return 0.06 * slices.Min(s.Domain.Extent()) }

// guessVortices places weak ones at random. With no strength at all, their places would have no gradient.
func (p *Problem) guessVortices(s *scene.Scene, duration float64) {
	random := rand.New(rand.NewPCG(uint64(s.Solve.Seed), 1))
	extent, strength := s.Domain.Extent(), control.TypicalStrength(s, duration)
	if s.Varies(scene.VaryVortexStrength) {
		strength /= 50
	}
	for range s.Solve.Guess {
		s.Vortices = append(s.Vortices, scene.Vortex{
			Center:   []float64{extent[0] * (0.05 + 0.9*random.Float64()), extent[1] * (0.05 + 0.9*random.Float64())},
			Strength: math.Copysign(strength, random.NormFloat64()),
			Radius:   guessRadius(s),
		})
	}
	s.Solve.Guess = 0
}

// MoveWeakest moves the three weakest guesses to the peaks of the adjoint's curl at step 0, where a new vortex would help most.
func (p *Problem) MoveWeakest(s *scene.Scene, o *Objective) {
	if o.Pulled.Velocity == nil || !s.Varies(scene.VaryVortexCenter) || !s.Varies(scene.VaryVortexStrength) {
		return
	}
	guesses, g := s.Vortices[len(p.Scene.Vortices):], o.Level.Grid
	slices.SortStableFunc(guesses, func(a, b scene.Vortex) int { return cmp.Compare(math.Abs(a.Strength), math.Abs(b.Strength)) })
	h, radius := g.Domain.CellSize(), guessRadius(s)
	curl := lattice.Blur(g.Box, radius/h/3).Apply(g.Vorticity(1, o.Pulled.Velocity).Data)
	strongest := math.Abs(guesses[len(guesses)-1].Strength)
	for i := range guesses[:min(3, len(guesses))] {
		if math.Abs(guesses[i].Strength) > strongest/3 {
			return
		}
		peak := slices.Index(curl, slices.MaxFunc(curl, func(a, b float32) int { return cmp.Compare(a*a, b*b) }))
		if peak < 0 {
			return
		}
		x, y := peak%g.Box[0], peak/g.Box[0]
		guesses[i] = scene.Vortex{
			Center:   []float64{min(h*(float64(x)+0.5), s.Domain.Width), min(h*(float64(y)+0.5), s.Domain.Extent()[1])},
			Strength: -math.Copysign(strongest/50, float64(curl[peak])), Radius: radius,
		}
		for cell, at := range g.Box.All() {
			if h*math.Hypot(float64(at[0]-x), float64(at[1]-y)) < 2*radius {
				curl[cell] = 0
			}
		}
	}
}
