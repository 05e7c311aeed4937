package poisson

import (
	"maps"
	"math"
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// The device decides when a solve has converged, and the host does not wait to hear. It sends the iterations that
// are likely to be needed, behind a gate, and then a kernel of one work group that takes however many more are.

// groupCells is the largest grid that such a kernel solves from the start, as dispatches would cost more than they share out.
const groupCells = 128 * 128

// workGroup is how much that kernel is trusted with on one kind of device.
type workGroup struct {
	threads int
	// finishCells is the largest grid that it finishes. On a larger one the host asks: a wait is short beside an iteration.
	finishCells int
	// turns is the most turns of its loops in one dispatch.
	turns int
}

var (
	// A processor has few cores, so one work group is a good part of it. llvmpipe cuts a thread off at 65,535 turns.
	processorGroup = workGroup{threads: 512, finishCells: 1 << 19, turns: 60000}
	// A work group is one of a GPU's dozens of compute units, and some drivers reset the device after a dispatch of 0.6 s.
	graphicsGroup = workGroup{threads: 512, finishCells: 1 << 16, turns: 15000}
)

func workGroupFor(d *gpu.Device, cells int) workGroup {
	if !d.Software() {
		return graphicsGroup
	}
	group := processorGroup
	if cells <= groupCells {
		group.threads = 256 // A processor runs them in turn, and idle ones cost as much as busy ones.
	}
	return group
}

// solve is a projection under way.
type solve struct {
	*Solver
	Projection
	refines bool // it goes on from another, whose limit it shares
}

func (s *solve) variant(name string, on bool) shaders.Defines {
	if !on {
		return s.defines
	}
	defines := maps.Clone(s.defines)
	defines[name] = 1
	return defines
}

func (s *solve) run(kernel string, variant shaders.Defines, threads []int, args ...gpu.Arg) {
	s.device.Run(kernel, variant, threads, slices.Concat(args, s.args)...)
}

func (s *solve) stepArgs(first bool) []gpu.Arg {
	return []gpu.Arg{
		gpu.Bool("first", first), gpu.Bool("refines", s.refines), gpu.Float("tolerance", s.Tolerance),
		gpu.Int("limit", s.Limit), gpu.Block("Tally", s.Tally.counts),
	}
}

func (s *solve) project() {
	s.begin()
	s.iterate()
	s.subtract()
}

func (s *solve) begin() {
	s.run("poisson_begin", s.variant("DRIVEN", s.Drive.Given != nil), s.strips(s.cells),
		gpu.In("velocity", s.Velocity), gpu.In("potential", s.Potential), gpu.In("displaced", s.Drive.Displaced))
}

func (s *solve) subtract() {
	s.run("poisson_subtract", s.variant("DRIVEN", s.Drive.Given != nil), s.Velocity.Cells(),
		gpu.InOut("velocity", s.Velocity), gpu.In("potential", s.Potential), gpu.In("given", s.Drive.Given))
}

// iterate improves the potential. The first iteration and the last step are behind the caller's gate: unless they run, the solver's own stays shut.
func (s *solve) iterate() {
	cells, sent := count(s.cells), 0
	for likely := s.likelyIterations(); sent < s.Limit && (sent < likely || cells > s.group.finishCells && s.going.IsOpen()); sent++ {
		s.spreadIteration(sent == 0)
	}
	// The grid is visited twice, and the coarser ones twice, which together are no larger. Sums and the coarsest level take the rest.
	rounds := s.group.turns / (4*cells/s.group.threads + 2*bottomCells)
	for ; sent < s.Limit && cells <= s.group.finishCells; sent += rounds {
		behind(s.going, sent > 0, func() { s.inOneGroup(0, rounds, sent == 0) })
	}
	if sent > 0 {
		s.update(true)
	}
}

// likelyIterations is how many to share among many work groups. It changes the speed alone.
func (s *solve) likelyIterations() int {
	switch cells := count(s.cells); {
	case cells <= groupCells, s.Unlikely && cells <= s.group.finishCells:
		return 0
	case s.Unlikely:
		return 1
	}
	gain := 0.15 // by which an iteration cuts the error
	if len(s.cells) == 3 {
		gain = 0.28
	}
	if s.stencils != nil {
		gain += 0.08
	}
	return max(int(math.Ceil(math.Log(max(s.Tolerance, 1e-6))/math.Log(gain))), 1)
}

func (s *solve) spreadIteration(first bool) {
	behind(s.going, !first, func() {
		s.cycle(0)
		summed := s.cells
		if s.defines["SIDES"] == 0 {
			summed = s.levels[1].cells
		}
		strips := s.strips(summed)
		s.run("poisson_products", s.defines, strips, gpu.Int("cells", summed...), gpu.In("blockProducts", s.blockProducts))
		s.run("poisson_scalars", nil, []int{1}, append(s.stepArgs(first), gpu.Int("partials", count(strips)))...)
	})
	s.going.When(func() { s.update(false) })
}

func (s *solve) update(last bool) {
	s.run("poisson_update", s.variant("LAST", last), s.cells, gpu.InOut("potential", s.Potential))
}

// inOneGroup takes up to so many iterations from the finest level, or for none a V-cycle from any.
func (s *solve) inOneGroup(depth, rounds int, first bool) {
	s.run("poisson_group", s.variant("SPLIT", s.splits != nil), []int{1}, append(s.stepArgs(first), gpu.InOut("potential", s.Potential),
		gpu.Int("depth", depth), gpu.Float("stiffness", s.levels[depth].stiffness), gpu.Int("rounds", rounds))...)
}

func behind(gate *gpu.Gate, gated bool, send func()) {
	if gated {
		gate.When(send)
	} else {
		send()
	}
}
