package sim

import (
	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/poisson"
)

// Boundary is where the fluid ends: the box's sides and the obstacles. It owns the pressure solver,
// whose operator they shape, and all that boundary.glsl is given.
type Boundary struct {
	own     *gpu.Scope
	faces   lattice.Box     // of a field on faces
	open    lattice.Vectors // the open fraction of each face; nil with no obstacles
	poisson *poisson.Solver
	defines shaders.Defines
	args    []gpu.Arg
}

func newBoundary(d *gpu.Device, s *Setup) *Boundary {
	box := lattice.Box(s.Domain.Cells)
	b := &Boundary{own: d.Scope(), faces: box, defines: shaders.Defines{"DIM": len(box)}, args: []gpu.Arg{gpu.Int("cells", box...)}}
	if s.Solid != nil {
		b.defines["SOLID"], b.open = 1, openFaces(box, s.Solid)
		b.args = append(b.args, gpu.In("clearance", b.own.Field(box, 1).Upload(clearance(box, s.Solid))))
	}
	b.poisson = poisson.New(d, box, b.open)
	return b
}

func (b *Boundary) close() {
	b.poisson.Close()
	b.own.Close()
}
