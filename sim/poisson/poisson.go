// Package poisson removes the divergence of a velocity, by conjugate gradients
// preconditioned with one multigrid V-cycle. Lengths are in cells.
package poisson

import (
	"maps"
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// Solver holds the operator of one grid and its obstacles.
type Solver struct {
	device *gpu.Device
	own    *gpu.Scope
	cells  []int
	multigrid
	group workGroup
	strip int // the cells along y that one thread sums over

	// What every kernel is given.
	defines shaders.Defines
	args    []gpu.Arg

	products, scales, state *gpu.Buffer[float32]
	going                   *gpu.Gate // open while a solve needs another iteration

	// Limit is the most iterations that a solve may take.
	Limit int
}

// New returns a solver for cells counted as x, y(, z). Open gives the open fraction of each cell's
// lower faces, as open[axis][cell] with x fastest, or is nil for an empty box. The walls are closed regardless.
func New(d *gpu.Device, cells []int, open [][]float32) *Solver {
	op := finest(cells, open)
	return newSolver(d, op, op.upload(d), Sides{})
}

// newSolver takes over the weights of the finest level with its sides, which are nil in an empty box.
func newSolver(d *gpu.Device, op operator, weights *gpu.Field, sides Sides) *Solver {
	cells := slices.Clone(op.cells)
	s := &Solver{device: d, own: d.Scope(), cells: cells, Limit: 100, going: d.NewGate(), group: workGroupFor(d, count(cells))}
	s.multigrid, s.defines = newMultigrid(d, s.own, op), shaders.Defines{"DIM": len(cells), "ROW": s.group.threads}
	if maps.Copy(s.defines, sides.Defines); weights != nil {
		s.defines["OBSTRUCTED"] = 1
	}
	var periodic [3]int
	for axis, wraps := range sides.Periodic {
		if wraps {
			periodic[axis], s.defines["WRAPS"] = 1, 1
		}
	}

	// Longer strips on a large grid keep the partial sums few enough for one work group.
	s.strip = min(max(16, count(cells)>>16), cells[1])
	strips := count(s.strips(cells))
	s.products, s.scales = gpu.NewBuffer(d, make([]float32, 2*strips)), gpu.NewBuffer(d, make([]float32, strips))
	s.state = gpu.NewBuffer(d, make([]float32, 8)) // A driver may round the block up to whole vectors.
	s.args = slices.Concat(s.multigrid.args(), sides.Args, []gpu.Arg{
		gpu.Int("cells", cells...), gpu.In("weights", s.own.Keep(weights)), gpu.InOut("directions", s.own.Field(cells, 2).Clear()),
		gpu.Int("strip", s.strip), gpu.Int("strips", strips), gpu.Block("Products", s.products), gpu.Block("Scales", s.scales),
		gpu.Block("State", s.state), s.going.Block("Going"), gpu.Int("periodicAxes", periodic[:]...),
	})
	return s
}

func (s *Solver) strips(cells []int) []int {
	strips := slices.Clone(cells)
	strips[1] = (cells[1] + s.strip - 1) / s.strip
	return strips
}

// Close releases the solver's storage.
func (s *Solver) Close() {
	s.own.Close()
	s.products.Release()
	s.scales.Release()
	s.state.Release()
	s.going.Release()
}

// Tally counts solves and their iterations on the device.
type Tally struct{ counts *gpu.Buffer[uint32] }

// NewTally returns a tally of none, which the caller releases.
func NewTally(d *gpu.Device) Tally { return Tally{gpu.NewBuffer(d, make([]uint32, 4))} }

// Read brings the counts to the host.
func (t Tally) Read() (solves, iterations int) {
	counts := t.counts.Download()
	return int(counts[0]), int(counts[1])
}

// Release frees the tally.
func (t Tally) Release() { t.counts.Release() }

// Projection says what to project. Both fields are changed in place, the potential from a first guess.
type Projection struct {
	Velocity, Potential *gpu.Field
	Drive               Drive
	// The iterations end with the first that changes the velocity by less than Tolerance times its norm,
	// which leaves an error some five times smaller.
	Tolerance float64
	Tally     Tally
	// Unlikely says that a gate will probably hold the projection back, so that few dispatches matter more than speed.
	Unlikely bool
}

// Run takes the gradient of a potential from a velocity, so that its weighted divergence is zero. It may be sent behind a gate.
func (s *Solver) Run(p Projection) {
	first, rest := solve{Solver: s, Projection: p}, solve{Solver: s, Projection: p, refines: true}
	// A potential grows with the grid, until its rounding spoils its gradient. A second, small one cures that.
	rounding := 1e-7 * float64(slices.Max(s.cells))
	if p.Tolerance >= rounding {
		first.project()
		return
	}
	first.Tolerance, rest.Potential = 10*rounding, p.Potential.Like().Clear()
	defer rest.Potential.Release()
	first.project()
	rest.project()
}

// Project is Run for a copy of a velocity, between walls at rest. It waits for the device, to count the iterations.
func (s *Solver) Project(velocity, potential *gpu.Field, tolerance float64) (projected *gpu.Field, iterations int) {
	p := Projection{Velocity: velocity.Clone(), Potential: potential, Tolerance: tolerance, Tally: NewTally(s.device)}
	defer p.Tally.Release()
	s.Run(p)
	_, iterations = p.Tally.Read()
	return p.Velocity, iterations
}

// Subtract returns a velocity less the gradient of a potential, with no flow through closed faces.
func (s *Solver) Subtract(velocity, potential *gpu.Field) *gpu.Field {
	job := solve{Solver: s, Projection: Projection{Velocity: velocity.Clone(), Potential: potential}}
	job.subtract()
	return job.Velocity
}

// Solve returns the potential whose weighted Laplacian is minus a source, to a relative tolerance.
// The source must sum to zero over each region that is sealed from the rest.
func (s *Solver) Solve(source *gpu.Field, tolerance float64) *gpu.Field {
	rest := s.device.Field(s.cells, len(s.cells)).Clear()
	defer rest.Release()
	job := solve{Solver: s, Projection: Projection{
		Velocity: rest, Potential: source.Like().Clear(), Drive: Drive{Given: rest, Displaced: source}, Tolerance: tolerance, Tally: NewTally(s.device),
	}}
	defer job.Tally.Release()
	job.begin()
	job.iterate()
	return job.Potential
}
