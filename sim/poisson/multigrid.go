package poisson

import (
	"maps"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
)

// level is one grid of the V-cycle. The coarsest has only its cells.
type level struct {
	shape
	weights, inverseDiagonal *gpu.Field // nil in an empty box
	moves, adopted           *gpu.Field // nil unless a wall splits some block
	defines                  shaders.Defines
	args                     []gpu.Arg
}

func (l level) run(s *Solver, kernel string, threads []int, args ...gpu.Arg) {
	defines := shaders.Defines{"DIM": len(l.cells)}
	maps.Copy(defines, l.defines)
	if l.weights != nil {
		defines["OBSTRUCTED"] = 1
	}
	if l.moves != nil {
		defines["SPLIT"] = 1
	}
	s.device.Run(kernel, defines, threads, append(append(args, l.args...), gpu.Int("cells", l.cells...), gpu.In("moves", l.moves), gpu.In("adopted", l.adopted),
		gpu.Float("extent", l.extent...), gpu.Float("stiffness", l.stiffness), gpu.In("weights", l.weights), gpu.In("inverseDiagonal", l.inverseDiagonal))...)
}

// cycle returns roughly the operator's inverse times a residual. It is symmetric, as CG needs.
func (s *Solver) cycle(depth int, residual *gpu.Field) *gpu.Field {
	l, result := s.levels[depth], residual.Like()
	if depth == len(s.levels)-1 {
		l.run(s, "poisson_bottom", []int{count(l.cells)}, gpu.Out("result", result), gpu.In("residual", residual),
			gpu.In("inverse", s.inverse), gpu.Int("count", count(l.cells)))
		return result
	}
	below := s.levels[depth+1].cells
	restricted := s.device.Field(below, 1)
	l.run(s, "poisson_restrict", below, gpu.Out("coarse", restricted), gpu.In("residual", residual))
	correction := s.cycle(depth+1, restricted)
	l.run(s, "poisson_prolong", below, gpu.Out("result", result), gpu.In("residual", residual), gpu.In("coarse", correction))
	restricted.Release()
	correction.Release()
	return result
}
