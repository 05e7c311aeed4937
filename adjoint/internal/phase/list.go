package phase

import (
	"math"
	"slices"

	"backdraft/adjoint/internal/plan"
	"backdraft/adjoint/internal/problem"
	"backdraft/sim/scene"
)

// For lists the phases of a problem. The list depends on no limit, so a checkpoint's place holds when those change.
// A phase that the solve turns out not to need passes at once.
func For(p *problem.Problem) []Phase {
	s, stretches := p.Scene, stretchesOf(p)
	switch {
	case len(stretches) > 0 && problem.OnlyWindsVary(s) && len(s.Forces) == 0:
		return []Phase{Start{Horizon: true}, Horizon{stretches}}
	case len(stretches) > 0 && s.Varies(scene.VaryWind):
		return []Phase{Start{Horizon: true}, Horizon{stretches}, Polish{AllWinds, Stop{Span: 2, Gain: 0.02}}}
	case len(plan.Ends(s)) > 0:
		return slices.Concat([]Phase{Start{}}, towardShapes(p), []Phase{Persist{}})
	case s.Varies(scene.VaryObstacleShape):
		return slices.Concat([]Phase{Start{}}, Ladder(designLevels(p)...), []Phase{Persist{}})
	case onlyTargets(s) && (s.Varies(scene.VaryVortexCenter) || s.Varies(scene.VaryVortexStrength)):
		return slices.Concat([]Phase{Start{}}, withRestarts(coarseToFine(p)), []Phase{Persist{enough(s)}})
	}
	return slices.Concat([]Phase{Start{}}, coarseToFine(p), []Phase{Persist{enough(s)}})
}

func onlyTargets(s *scene.Scene) bool { return len(s.Keyframes)+len(s.Follows)+len(s.Forces) == 0 }

// enough is the loss of a vortex that is a fiftieth of a cell from its target. Other goals are never met exactly.
func enough(s *scene.Scene) float64 {
	if !onlyTargets(s) {
		return 0
	}
	return math.Pow(s.Domain.CellSize()/50, 2)
}

// coarseToFine suits a loss that is smooth, and whose valley a coarse grid can find.
func coarseToFine(p *problem.Problem) []Phase {
	const iterations, cellsPerDetail = 40, 8
	var levels []Level
	grids := Grids(p)
	for _, f := range grids[:len(grids)-1] {
		shaping := problem.Shaping{Detail: float64(slices.Max(f.Cells)) / cellsPerDetail}
		levels = append(levels, Level{Fidelity: f, Shaping: shaping, Iterations: iterations, enough: enough(p.Scene)})
	}
	return append(Ladder(levels...), Polish{AllWinds, Stop{Span: 5, Gain: 0.03, Enough: enough(p.Scene)}})
}

// towardShapes plans the winds, or if that is not asked for or fails, leads the smoke there under ever narrower blurs.
func towardShapes(p *problem.Problem) (phases []Phase) {
	s := p.Scene
	// Smoke never fits exactly, and a gain of a thousandth of the first loss cannot be seen.
	stop := Stop{Span: 5, Gain: 0.03, Visible: 0.0025}
	if plans(s) {
		phases = []Phase{Guess{plan.Sketch}, Guess{plan.Quick}, Guess{plan.Full}}
		stop = Stop{Span: 2, Gain: 0.02, Visible: 0.001}
	}
	phases = append(phases, Ladder(blurredLevels(p)...)...)
	phases = append(phases, Polish{AllWinds, stop})
	if problem.OnlyWindsVary(s) {
		phases = append(phases, Polish{lateWinds, stop})
	}
	return phases
}

func plans(s *scene.Scene) bool { return s.Varies(scene.VaryWind) && s.Solve.Start == scene.FromPlan }

// blurring is a level that leads smoke to shapes. Its blur is a share of the longest side.
type blurring struct {
	side, iterations int
	blur, detail     float64
}

// blurredLevels narrow the blur as the cells do: one far wider than the shapes draws together those that do not overlap.
func blurredLevels(p *problem.Problem) (levels []Level) {
	const reach = 5 // times its own width, beyond which a blur draws no smoke to a shape
	s, grids := p.Scene, Grids(p)
	ladder := []blurring{{32, 12, 0.1, 2}, {32, 20, 0.035, 8}, {64, 40, 0.014, 16}, {128, 40, 0.005, 16}}
	if s.Varies(scene.VaryWind) && plan.Distance(s) > reach*ladder[0].blur {
		ladder = slices.Insert(ladder, 0, blurring{32, 10, 0.2, 2})
	}
	for _, b := range ladder {
		if s.Domain.Dim() == 3 {
			b.side, b.iterations = b.side*3/4, b.iterations/2
		}
		l := Level{Fidelity: grids[0], Shaping: problem.Shaping{Detail: b.detail, Late: 0.5}, Iterations: b.iterations}
		for _, finer := range grids {
			if slices.Max(finer.Cells) <= b.side+1 {
				l.Fidelity = finer
			}
		}
		l.Fidelity.Blur = b.blur * slices.Max(s.Domain.Extent())
		if s.Varies(scene.VaryObstacleShape) {
			l.Iterations, l.Laps = designIterations, max(b.iterations/designIterations, 1)
		}
		if l.Fidelity.Blur > s.Domain.CellSize()/2 {
			levels = append(levels, l)
		}
	}
	return levels
}
