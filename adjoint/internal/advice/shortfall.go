package advice

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"backdraft/adjoint/control"
	"backdraft/adjoint/goal"
	"backdraft/adjoint/internal/dye"
	"backdraft/adjoint/internal/plan"
	"backdraft/adjoint/internal/problem"
	"backdraft/sim/scene"
)

// mostListed is how many missed keyframes a warning names. More are counted.
const mostListed = 3

// How far from a goal is plainly wrong.
const (
	// FarShare is of a squared miss, left over.
	FarShare  = 0.4
	farIoU    = 0.75
	farFollow = 0.7 // on average: a figure's limbs cross, as no flow can
	farForce  = 0.1 // of a force's target
	farCells  = 3   // from a vortex to its target
)

// Misses words each goal that an outcome on the scene's own grid is far from.
func Misses(s *scene.Scene, o *problem.Outcome) (far []string) {
	scores := o.Keyframes(s)
	worst, least := "", math.Inf(1)
	for _, score := range scores {
		before := len(far)
		score.IoU, score.Residual = cmp.Or(score.HeldIoU, score.IoU), cmp.Or(score.HeldResidual, score.Residual, new(0.0))
		switch residual := *score.Residual; {
		case !slices.ContainsFunc(s.Keyframes, func(k scene.Keyframe) bool { return k.Step == score.Step && k.Shape != nil && k.Weight > 0 }):
		case score.IoU != nil && *score.IoU < farIoU && residual > problem.NearlySolved:
			far = append(far, fmt.Sprintf("the keyframe at step %d has an IoU of %.2f", score.Step, *score.IoU))
		case score.IoU == nil && residual > FarShare:
			far = append(far, fmt.Sprintf("the keyframe at step %d has a residual of %.2f", score.Step, residual))
		}
		if match := *cmp.Or(score.IoU, new(1-*score.Residual)); len(far) > before && match < least {
			worst, least = far[before], match
		}
	}
	if len(far) > mostListed {
		far = []string{fmt.Sprintf("%d of its %d keyframes are missed, and at worst %s", len(far), len(scores), worst)}
	}
	for i, score := range o.Follows(s) {
		if score.MeanIoU != nil && *score.MeanIoU < farFollow && s.Follows[i].Weight > 0 {
			far = append(far, fmt.Sprintf("follow[%d] has a mean IoU of %.2f", i, *score.MeanIoU))
		}
	}
	for i, g := range o.Goals {
		verdict := o.Verdicts[i]
		switch each := g.Goal.(type) {
		case *goal.Vortices:
			if cells := math.Sqrt(verdict.Loss) / s.Domain.CellSize(); cells > farCells {
				far = append(far, fmt.Sprintf("the vortices end %.0f cells from their targets", cells))
			}
		case *goal.Velocity:
			atRest := each.Weight * each.Grid.CellVolume() * math.Pow(each.Grid.Speed(), 2) * each.Target.Dot(each.Target) / 2
			if atRest > 0 && verdict.Loss > FarShare*atRest {
				far = append(far, fmt.Sprintf("the velocity at step %d is off by %.0f%%", each.At, 100*math.Sqrt(verdict.Loss/atRest)))
			}
		}
		if g.Table == "force" {
			if f := s.Forces[g.Index]; f.Target != nil && f.Weight > 0 && math.Abs(verdict.Force-*f.Target) > farForce*math.Abs(*f.Target) && *f.Target != 0 {
				far = append(far, fmt.Sprintf("the force on obstacle %d is %.3g, and its target is %.3g", f.Obstacle, verdict.Force, *f.Target))
			}
		}
	}
	if explained := dye.Explained(o.Goals, o.Verdicts); explained != nil && *explained < 1-FarShare {
		far = append(far, fmt.Sprintf("the flow explains only %.0f%% of the footage's change", 100*max(*explained, 0)))
	}
	return far
}

// Ending is how a solve ended.
type Ending struct {
	Scene, Solved *scene.Scene
	Misses        []string
	Residual      float64
	Iterations    int
	Late          bool // solve.seconds have passed
	Stuck         bool // the loss has barely fallen
}

// Shortfalls says which goals the solve is far from, and what to try.
func (e Ending) Shortfalls() []string {
	// Goals such as rest or the least drag have no scale but the start's.
	scaled := e.Scene.Footage != nil || len(e.Scene.Follows) > 0 || len(plan.Ends(e.Scene)) > 0
	switch {
	case len(e.Misses) > 0:
		return []string{fmt.Sprintf("the solve ended far from its goal: %s. Try %s", strings.Join(e.Misses, ", and "), e.cures())}
	case e.Stuck && !scaled:
		return []string{"the solve has barely lowered the loss; unless it began near its best, try " + e.cures()}
	}
	return nil
}

// cures words what may help, the likeliest first.
func (e Ending) cures() string {
	var cures []string
	s, limits := e.Scene, e.Scene.Solve
	follows := len(s.Follows) > 0
	shapes, winds := len(plan.Ends(s)) > 0 || follows, s.Varies(scene.VaryWind)
	duration, side := float64(s.Domain.Steps)*s.Domain.Dt, slices.Min(s.Domain.Extent())
	warnings, _ := Goals(s)
	for _, cure := range []struct {
		applies bool
		words   string
	}{
		{len(warnings) > 0, "mending what was warned of at the start"},
		{winds && s.Wind.Budget != nil && control.Effort(e.Solved) > 0.9**s.Wind.Budget, "a larger wind.budget, which the winds have spent"},
		{follows && !s.HasFeed(), "a feed for the figure, with some domain.fade"},
		{limits.Iterations != nil && e.Iterations >= *limits.Iterations, "a higher solve.iterations, which stopped it"},
		{e.Late, "a higher solve.seconds, which stopped it"},
		{limits.Residual != nil && e.Residual <= *limits.Residual, "a lower solve.residual, which stopped it"},
		{shapes && !winds, `adding "wind" to solve.vary`},
		{shapes && winds && !follows && limits.Start == scene.FromZero, `solve.start = "plan"`},
		{shapes && winds && s.Wind.Count < 300, "a higher wind.count"},
		{!s.Varies(scene.VaryViscosity) && s.Domain.Viscosity*duration > side*side/100, "a lower domain.viscosity, which damps the flow"},
		{shapes && len(s.Obstacles) > 0, "more room around the obstacles"},
		{shapes && winds, "more steps with a smaller domain.dt, more cells, or a keyframe on the way"},
		{s.Footage != nil, "a higher footage.every if it moves several cells a frame, or unseen sides if its flow leaves the picture"},
		{!shapes, "more unknowns in solve.vary, or a start nearer the goal"},
	} {
		if cure.applies {
			cures = append(cures, cure.words)
		}
	}
	return strings.Join(cures[:min(len(cures), 3)], "; or ")
}
