// Package check compares adjoint gradients with finite differences, and says what a gap between them means.
package check

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/advice"
	"backdraft/adjoint/internal/problem"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/scene"
)

// CheckOptions says what a check does. The zero value works.
type CheckOptions struct {
	// Start is the scene that the checked one was solved from. By default it is the same scene with its varied winds calm.
	Start *scene.Scene
	// Grids repeats the check on three grids, each twice as fine as the last in space and in time.
	Grids bool
	// Progress is called after each finite difference.
	Progress func(done, total int)
}

// Request is a check's options, and how far to go.
type Request struct {
	CheckOptions
	// Brief ends each sweep once two slopes in a row are within 1%, and does not look at the start.
	Brief bool
}

// Gradients checks each unknown on each grid, coarsest first.
func Gradients(ctx context.Context, d *gpu.Device, s *scene.Scene, options Request) ([]GradientCheck, error) {
	c, err := newChecker(ctx, d, s)
	if err != nil {
		return nil, err
	}
	if options.Brief {
		c.settled = 0.01
		return c.compare(ctx, c.Own())
	}
	start, startProblem := calm(c.base), c.Problem
	if options.Start != nil {
		if !slices.Equal(options.Start.Solve.Vary, s.Solve.Vary) || !slices.Equal(options.Start.Domain.Cells, s.Domain.Cells) {
			return nil, scene.Inputf("the start must have the same domain.cells and solve.vary as the scene that is checked")
		}
		other, err := newChecker(ctx, d, options.Start)
		if err != nil {
			return nil, err
		}
		start, startProblem = other.base, other.Problem
	}
	grids := []problem.Fidelity{c.Own()}
	if options.Grids {
		grids = threeGrids(c.Own())
		finest := s.Clone()
		finest.Domain.Cells = grids[2].Cells
		if err := problem.Fits(d, finest); err != nil {
			return nil, err
		}
	}
	c.measured = Counter(options.CheckOptions, len(grids)*len(c.unknowns))
	var all []GradientCheck
	for _, grid := range grids {
		checks, err := c.compare(ctx, grid)
		if err == nil && start != nil {
			err = measureStart(ctx, startProblem, grid, start, checks)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, checks...)
	}
	return all, nil
}

// Counter returns what reports each finite difference of some sweeps.
func Counter(options CheckOptions, sweeps int) func() {
	done := 0
	return func() {
		done++
		if options.Progress != nil {
			options.Progress(done, sweeps*differenceSteps)
		}
	}
}

const (
	differenceSteps = 6    // in a sweep
	stepRatio       = 3    // of each to the next
	longestStep     = 0.03 // which is also the most of the loss that it may be expected to change
	coarsestCheck   = 24   // cells along the shortest side, below which a grid says little of convergence
)

// threeGrids includes a scene's own grid, as the finest of the three unless the others would be too coarse.
func threeGrids(own problem.Fidelity) (grids []problem.Fidelity) {
	stride := 4.0
	for stride > 1 && float64(slices.Min(own.Cells))/stride < coarsestCheck {
		stride /= 2
	}
	for ; len(grids) < 3; stride /= 2 {
		grid := own
		grid.Cells, grid.Stride = nil, stride
		for _, n := range own.Cells {
			grid.Cells = append(grid.Cells, int(math.Round(float64(n)/stride)))
		}
		grids = append(grids, grid)
	}
	return grids
}

// calm returns a scene with no strength in the winds that it varies, or nil if they have none as it is.
func calm(s *scene.Scene) *scene.Scene {
	if !s.Varies(scene.VaryWind) || !control.Blows(s.Wind.Table) {
		return nil
	}
	s, table := s.Clone(), *s.Wind.Table
	table.Strengths = array.New(table.Strengths.Shape...)
	s.Wind.Table = &table
	return s
}

// checker compares the gradients of one scene.
type checker struct {
	*problem.Problem
	base     *scene.Scene
	unknowns []scene.Unknown // those that a goal can depend on
	settled  float64         // the spread at which a sweep may end early
	measured func()
}

func newChecker(ctx context.Context, d *gpu.Device, s *scene.Scene) (*checker, error) {
	if _, err := advice.Goals(s); err != nil {
		return nil, err
	}
	blows := control.Blows(s.Wind.Table)
	if s = s.Clone(); s.Varies(scene.VaryWind) && !s.Varies(scene.VaryWindCenter) && blows {
		s.Solve.Vary = append(s.Solve.Vary, scene.VaryWindCenter)
	}
	p, err := problem.New(ctx, d, s)
	if err != nil {
		return nil, err
	}
	base, err := p.Start()
	if err != nil {
		return nil, err
	}
	unknowns := slices.DeleteFunc(slices.Clone(s.Solve.Vary), func(u scene.Unknown) bool {
		return control.Idle(base, u) != "" || u == scene.VaryWindCenter && !blows
	})
	return &checker{Problem: p, base: base, unknowns: unknowns, settled: -1, measured: func() {}}, nil
}

// atOrigin returns the loss and the gradient of the scene as it was given.
func atOrigin(ctx context.Context, o *problem.Objective) (loss float64, gradient []float64, err error) {
	loss, findGradient, err := o.Evaluate(ctx, o.Origin())
	if err != nil {
		return 0, nil, err
	}
	if findGradient == nil {
		return 0, nil, o.Level.BlownUp(o.Level.Last)
	}
	gradient, err = findGradient()
	return loss, gradient, err
}

func (c *checker) compare(ctx context.Context, grid problem.Fidelity) (checks []GradientCheck, err error) {
	o, err := c.Objective(grid, c.base, problem.PlainShaping)
	if err != nil {
		return nil, err
	}
	defer o.Close()
	loss, gradient, err := atOrigin(ctx, o)
	if err != nil {
		return nil, err
	}
	floor, lines := o.Outcome.Floor, make([]line, len(o.Parts))
	for i, part := range o.Parts {
		lines[i] = lineOf(o.Controls[i], part, gradient)
	}
	for i, part := range o.Parts {
		if !slices.Contains(c.unknowns, part.Unknown) {
			continue
		}
		along := lines[i]
		check := along.begin(part, gradient)
		check.Cells = grid.Cells
		if err := c.sweep(ctx, o, &check, along, loss, floor); err != nil {
			return nil, err
		}
		checks = append(checks, check)
	}
	return checks, nil
}

// Along checks the gradient of any loss, given at x = 0, along one part of it. A bounded part is stepped only upward.
func Along(ctx context.Context, f Evaluator, loss float64, gradient []float64, part problem.Part, bounded bool, measured func()) (GradientCheck, error) {
	along := line{direction: make([]float64, len(gradient))}
	own := along.direction[part.From:part.To]
	copy(own, gradient[part.From:])
	if bounded || floats.Norm(own, 2) == 0 {
		own[0], along.side = 1, 1
	}
	floats.Scale(1/floats.Norm(own, 2), own)
	check := along.begin(part, gradient)
	err := (&checker{settled: -1, measured: measured}).sweep(ctx, f, &check, along, loss, 0)
	return check, err
}

func (l line) begin(part problem.Part, gradient []float64) GradientCheck {
	slope := floats.Dot(l.direction, gradient)
	return GradientCheck{Comparison: Comparison{Name: string(part.Unknown), Adjoint: slope}, AtStart: slope, OneSided: l.side != 0}
}

// sweep takes differences with ever shorter steps. A long step feels the loss's curvature, and a short
// one its rounding, so the slope that counts is the second of the two in a row that are closest.
func (c *checker) sweep(ctx context.Context, o Evaluator, check *GradientCheck, along line, loss, floor float64) error {
	check.FiniteDifference, check.Spread = math.NaN(), math.Inf(1)
	last, steps := math.NaN(), along.steps((loss-floor)/check.Adjoint)
	for range differenceSteps - len(steps) {
		c.measured()
	}
	for _, step := range steps {
		if check.Spread <= c.settled {
			break
		}
		slope, risesBothWays, err := along.difference(ctx, o, loss, step)
		if err != nil {
			return err
		}
		// Two steps that are both lost in rounding agree on a slope of zero, which must not outvote a longer one.
		lost := slope == 0 && slices.ContainsFunc(check.Differences, func(d Difference) bool { return d.Slope != 0 })
		if spread := math.Abs(slope-last) / max(math.Abs(slope), 1e-12*loss, math.SmallestNonzeroFloat64); spread < check.Spread && !lost {
			check.FiniteDifference, check.Spread = slope, spread
		}
		check.Differences, last = append(check.Differences, Difference{step, slope}), slope
		check.NearLeast = check.NearLeast || risesBothWays
		c.measured()
	}
	return nil
}

// measureStart gives each check the size of its unknown's gradient in another scene. Where that is zero,
// as for the centres of calm winds, it gives the size of the whole gradient.
func measureStart(ctx context.Context, p *problem.Problem, grid problem.Fidelity, start *scene.Scene, checks []GradientCheck) error {
	o, err := p.Objective(grid, start, problem.PlainShaping)
	if err != nil {
		return err
	}
	defer o.Close()
	_, gradient, err := atOrigin(ctx, o)
	if err != nil {
		return err
	}
	sizes := map[string]float64{}
	for _, part := range o.Parts {
		sizes[string(part.Unknown)] = floats.Norm(gradient[part.From:part.To], 2)
	}
	for i := range checks {
		checks[i].AtStart = cmp.Or(sizes[checks[i].Name], floats.Norm(gradient, 2))
	}
	return nil
}
