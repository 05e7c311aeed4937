// Package poisson removes the divergence of a velocity, by conjugate gradients
// preconditioned with one multigrid V-cycle. Lengths are in cells.
package poisson

import (
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// Solver holds the operator of one grid and its obstacles.
type Solver struct {
	device  *gpu.Device
	cells   []int
	levels  []level
	whole   level      // the first with its sides, for CG itself
	inverse *gpu.Field // of the coarsest level

	strip    int
	strips   []int
	products *gpu.Buffer[float32]
	scales   *gpu.Buffer[float32]
	state    *gpu.Buffer[float32]

	// Limit is the most iterations that a solve may take.
	Limit int
}

// New returns a solver for cells counted as x, y(, z). Open gives the open fraction of each cell's
// lower faces, as open[axis][cell] with x fastest, or is nil for an empty box. The walls are closed regardless.
func New(d *gpu.Device, cells []int, open [][]float32) *Solver {
	return newSolver(d, finest(cells, open))
}

func newSolver(d *gpu.Device, op operator) *Solver {
	cells := op.cells
	s := &Solver{device: d, cells: slices.Clone(cells), Limit: 100}
	for len(s.levels) == 0 || count(op.cells) > bottomCells {
		l, b := op.upload(d), newBlocks(op)
		l.moves, l.adopted = b.upload(d)
		s.levels, op = append(s.levels, l), b.coarsen(op)
	}
	s.levels, s.whole = append(s.levels, level{shape: op.shape}), s.levels[0]
	s.inverse = d.Field([]int{count(op.cells), count(op.cells)}, 1).Upload(op.inverse())

	// Longer strips on a large grid keep the partial sums few enough for one work group.
	s.strip = min(max(16, count(cells)>>16), cells[1])
	s.strips = slices.Clone(cells)
	s.strips[1] = (cells[1] + s.strip - 1) / s.strip
	s.products = gpu.NewBuffer(d, make([]float32, 2*count(s.strips)))
	s.scales = gpu.NewBuffer(d, make([]float32, count(s.strips)))
	s.state = gpu.NewBuffer(d, make([]float32, 8)) // A driver may round the block up to whole vectors.
	return s
}

// Close releases the solver's storage.
func (s *Solver) Close() {
	for _, l := range s.levels {
		l.weights.Release()
		l.inverseDiagonal.Release()
		l.moves.Release()
		l.adopted.Release()
	}
	if s.whole.weights != s.levels[0].weights {
		s.whole.weights.Release()
	}
	s.inverse.Release()
	s.products.Release()
	s.scales.Release()
	s.state.Release()
}

// Project returns a velocity less the gradient of a potential, so that its weighted divergence is zero.
// The potential is changed in place from a first guess. The iterations end with the first that changes
// the velocity by less than tolerance times its norm, which leaves an error some five times smaller.
func (s *Solver) Project(velocity, potential *gpu.Field, tolerance float64) (projected *gpu.Field, iterations int) {
	return s.ProjectDriven(velocity, potential, Drive{}, tolerance)
}

// ProjectDriven is Project between walls that push the fluid.
func (s *Solver) ProjectDriven(velocity, potential *gpu.Field, drive Drive, tolerance float64) (projected *gpu.Field, iterations int) {
	// A potential grows with the grid, until its rounding spoils its gradient. A second, small one cures that.
	rounding := 1e-7 * float64(slices.Max(s.cells))
	if tolerance >= rounding {
		return s.project(velocity, potential, drive, tolerance, s.Limit)
	}
	first, iterations := s.project(velocity, potential, drive, 10*rounding, s.Limit)
	defer first.Release()
	rest := potential.Like().Clear()
	defer rest.Release()
	projected, more := s.project(first, rest, drive, tolerance, s.Limit-iterations)
	return projected, iterations + more
}

func (s *Solver) project(velocity, potential *gpu.Field, drive Drive, tolerance float64, limit int) (projected *gpu.Field, iterations int) {
	residual := s.device.Field(s.cells, 1)
	s.whole.driven(drive).run(s, "poisson_begin", s.strips, gpu.Out("residual", residual), gpu.In("velocity", velocity),
		gpu.In("potential", potential), gpu.Block("Scales", s.scales), gpu.Int("strip", s.strip))
	iterations = s.iterate(potential, residual, tolerance, limit)
	return s.subtract(velocity, potential, drive), iterations
}

// Subtract returns a velocity less the gradient of a potential, with no flow through closed faces.
func (s *Solver) Subtract(velocity, potential *gpu.Field) *gpu.Field {
	return s.subtract(velocity, potential, Drive{})
}

func (s *Solver) subtract(velocity, potential *gpu.Field, drive Drive) *gpu.Field {
	result := velocity.Like()
	s.whole.driven(drive).run(s, "poisson_subtract", velocity.Cells(), gpu.Out("result", result), gpu.In("velocity", velocity), gpu.In("potential", potential))
	return result
}

// Solve returns the potential whose weighted Laplacian is minus a source, to a relative tolerance.
// The source must sum to zero over each region that is sealed from the rest.
func (s *Solver) Solve(source *gpu.Field, tolerance float64) *gpu.Field {
	potential := source.Like().Clear()
	s.scales.Clear()
	s.iterate(potential, source.Clone(), tolerance, s.Limit)
	return potential
}

// direction is one that CG searches along, and the operator applied to it.
type direction struct{ search, applied *gpu.Field }

func (d direction) release() {
	d.search.Release()
	d.applied.Release()
}

// iterate improves a potential, and uses up its residual.
func (s *Solver) iterate(potential, residual *gpu.Field, tolerance float64, limit int) (iterations int) {
	var last direction
	for done := limit < 1; !done; {
		next := direction{s.cycle(0, residual), residual.Like()}
		s.whole.run(s, "poisson_apply", s.strips, gpu.Out("applied", next.applied), gpu.In("smoothed", next.search),
			gpu.In("residual", residual), gpu.Block("Products", s.products), gpu.Int("strip", s.strip))
		s.device.Run("poisson_scalars", nil, []int{1}, gpu.Block("State", s.state), gpu.Block("Products", s.products),
			gpu.Block("Scales", s.scales), gpu.Int("count", count(s.strips)), gpu.Bool("first", iterations == 0))
		iterations++
		// Written so that a flow that has blown up, and is no longer a number, stops too.
		done = iterations == limit || !(float64(s.state.Download()[0]) > tolerance*tolerance)
		s.update(potential, residual, next, last, done)
		last.release()
		last = next
	}
	last.release()
	residual.Release()
	return iterations
}

func (s *Solver) update(potential, residual *gpu.Field, next, last direction, done bool) {
	defines := shaders.Defines{"DIM": len(s.cells)}
	if last.search == nil {
		defines["FIRST"] = 1
	}
	if done {
		defines["LAST"] = 1
	}
	s.device.Run("poisson_update", defines, s.cells, gpu.InOut("potential", potential), gpu.InOut("residual", residual),
		gpu.InOut("search", next.search), gpu.InOut("applied", next.applied),
		gpu.In("lastSearch", last.search), gpu.In("lastApplied", last.applied), gpu.Block("State", s.state))
}
