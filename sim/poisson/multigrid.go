package poisson

import (
	"slices"

	"backdraft/shaders/gpu"
)

const (
	// gap is the zeros between levels, which the smoother reads as it would beyond a field.
	gap = 4
	// groupLevelCells is the most cells of a level that a V-cycle leaves to one work group, with all below it.
	groupLevelCells = 64 * 64
)

// multigrid holds every level side by side in each of its fields, so that one kernel can visit them all.
// The finest is at the origin. The rest lie beside it across its shortest axis, in a row along its longest.
type multigrid struct {
	levels        []level
	beside, along int   // those two axes
	atlas         []int // the cells of each field

	residuals, corrections *gpu.Field
	blockProducts          *gpu.Field // those of CG, over each block of the finest level
	stencils               *gpu.Field // nil in an empty box
	splits                 *gpu.Field // nil unless a wall splits some block
	inverse                *gpu.Field // of the coarsest level
}

type level struct {
	shape
	origin [3]int
	split  bool
}

func newMultigrid(d *gpu.Device, own *gpu.Scope, op operator) multigrid {
	m := multigrid{atlas: slices.Clone(op.cells), beside: slices.Index(op.cells, slices.Min(op.cells))}
	if m.along = slices.Index(op.cells, slices.Max(op.cells)); m.along == m.beside {
		m.beside = len(op.cells) - 1
	}
	operators, groupings := []operator{op}, []blocks{}
	for m.place(op); len(groupings) == 0 || count(op.cells) > bottomCells; m.place(op) {
		b := newBlocks(op)
		m.levels[len(groupings)].split = len(b.moves) > 0
		op = b.coarsen(op)
		operators, groupings = append(operators, op), append(groupings, b)
	}
	m.residuals, m.corrections = own.Field(m.atlas, 1).Clear(), own.Field(m.atlas, 1).Clear()
	m.blockProducts = own.Field(m.levels[1].cells, 2)
	m.inverse = own.Keep(d.Field([]int{count(op.cells), count(op.cells)}, 1)).Upload(op.inverse())
	pack := func(write func(depth int, texel texels)) *gpu.Field {
		packed := make([]float32, 4*count(m.atlas))
		for depth := range groupings {
			write(depth, func(depth int, at [3]int) []float32 {
				o := &m.levels[depth].origin
				return packed[4*(o[0]+at[0]+m.atlas[0]*(o[1]+at[1]+m.atlas[1]*(o[2]+at[2]))):][:4]
			})
		}
		return own.Field(m.atlas, 4).Upload(packed)
	}
	if op.obstructed {
		m.stencils = pack(func(depth int, texel texels) { operators[depth].writeStencils(depth, texel) })
	}
	if slices.ContainsFunc(m.levels, func(l level) bool { return l.split }) {
		m.splits = pack(func(depth int, texel texels) { groupings[depth].writeSplits(depth, texel) })
	}
	return m
}

// texels gives the four values that a field of the atlas has for a cell of a level.
type texels = func(depth int, at [3]int) []float32

// place adds a level where poisson_levels.glsl looks for it.
func (m *multigrid) place(op operator) {
	l := level{shape: op.shape}
	if before := len(m.levels) - 1; before >= 0 {
		finest := m.levels[0].cells
		l.origin[m.beside] = finest[m.beside] + gap
		l.origin[m.along] = finest[m.along] - finest[m.along]>>before + before*(gap+1)
	}
	for axis, n := range l.cells {
		m.atlas[axis] = max(m.atlas[axis], l.origin[axis]+n)
	}
	m.levels = append(m.levels, l)
}

func (m *multigrid) args() []gpu.Arg {
	var beside, along [3]int
	beside[m.beside], along[m.along] = 1, 1
	return []gpu.Arg{
		gpu.InOut("residuals", m.residuals), gpu.InOut("corrections", m.corrections), gpu.In("stencils", m.stencils), gpu.In("splits", m.splits),
		gpu.In("inverse", m.inverse), gpu.Int("beside", beside[:]...), gpu.Int("along", along[:]...),
		gpu.Int("deepest", len(m.levels)-1), gpu.Float("stiffening", m.levels[1].stiffness/m.levels[0].stiffness),
	}
}

// cycle makes a level's corrections roughly the operator's inverse times its residuals. It is symmetric, as CG needs.
func (s *solve) cycle(depth int) {
	l := s.levels[depth]
	if count(l.cells) <= groupLevelCells {
		s.inOneGroup(depth, 0, false)
		return
	}
	variant, on := s.variant("SPLIT", l.split), []gpu.Arg{gpu.Int("depth", depth), gpu.Float("stiffness", l.stiffness)}
	s.run("poisson_restrict", variant, s.levels[depth+1].cells, on...)
	s.cycle(depth + 1)
	s.run("poisson_prolong", variant, s.levels[depth+1].cells, append(on, gpu.Out("blockProducts", s.blockProducts))...)
}
