package sim

import (
	"math"
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func eigenfluids(m scene.Method) scheme {
	return scheme{long: 1, newAdvector: func(p *Pass) advector { return newEigenbasis(p, m.Modes) }}
}

// eigenbasis holds a 2D covector to the first eigenfunctions of the box's Laplacian. The products of
// modes are formed on the grid, and sine and cosine transforms go between the two.
type eigenbasis struct {
	*Pass
	modes               lattice.Box
	analyse, synthesise [2]*gpu.Field // along each axis
}

func newEigenbasis(p *Pass, longest int) *eigenbasis {
	g := p.grid
	b := &eigenbasis{Pass: p, modes: g.Box.Scaled(float64(longest)/float64(slices.Max(g.Box)), 1)}
	for axis, n := range g.Box {
		// Mode 0 is empty, and past two thirds of the grid's waves the products would alias.
		count := min(b.modes[axis], 2*n/3) + 1
		b.modes[axis] = count
		down, up := make([]float32, 2*n*count), make([]float32, 2*n*count)
		for k := range count {
			norm, wave := math.Sqrt(float64(min(k+1, 2))/float64(n)), math.Pi*float64(k)/float64(n)
			for i := range n {
				pair := []float32{float32(norm * math.Sin(wave*float64(i))), float32(norm * math.Cos(wave*(float64(i)+0.5)))}
				copy(down[2*(i*count+k):], pair)
				copy(up[2*(k*n+i):], pair)
			}
		}
		b.analyse[axis] = p.own.Field([]int{count, n}, 2).Upload(down)
		b.synthesise[axis] = p.own.Field([]int{n, count}, 2).Upload(up)
	}
	return b
}

// project keeps the part of a vector field that the eigenfunctions span.
func (b *eigenbasis) project(dst, field *gpu.Field) {
	g, scratch := b.grid, b.grid.Device.Scope()
	defer scratch.Close()
	transform := func(dst *gpu.Field, axis int, matrix *gpu.Field) {
		field = g.Compute(dst, "eigen_transform", nil, gpu.In("field", field), gpu.In("matrix", matrix),
			gpu.Int("axis", axis), gpu.Int("columns", matrix.Cells()[1]))
	}
	rows := scratch.Field([]int{g.Box[0], b.modes[1]}, 2)
	transform(rows, 1, b.analyse[1])
	transform(scratch.Field(b.modes, 2), 0, b.analyse[0])
	g.run(b.modes, "eigen_project", nil, gpu.InOut("modes", field), gpu.Int("gridCells", g.Box...))
	transform(rows, 0, b.synthesise[0])
	transform(dst, 1, b.synthesise[1])
}

func (b *eigenbasis) halfway(dst, velocity, force *gpu.Field) { b.after(dst, 0.5, velocity, force) }

func (b *eigenbasis) add(jump *gpu.Field) {
	b.project(jump, jump)
	b.addProjected(jump)
}

func (b *eigenbasis) advance(flow carrier, force *gpu.Field) {
	b.advanceMaps(flow.flux, nil)
	b.after(b.covector, 1, flow.smooth, force)
	b.carryFrozenIn(b.long.backward())
}

// after finds the covector a part of a step on, under a steady velocity and force. The equation is
// then linear, and its Taylor series is Runge–Kutta of that order. The third order is stable
// while the shortest wave turns by less than √3 radians, so a fast flow takes several steps.
func (b *eigenbasis) after(dst *gpu.Field, part float64, velocity, force *gpu.Field) {
	g, scratch := b.grid, b.grid.Device.Scope()
	defer scratch.Close()
	forces, now, rate := Sum{scope: scratch}, scratch.Copy(b.covector), g.OnFaces(scratch)
	forces.Add(1, force)
	forces.Add(1, b.frozenIn)
	turn := part * lattice.Vectors{velocity.Download()}.Largest() * math.Pi * float64(slices.Max(b.modes)) / float64(slices.Max(g.Box))
	pieces := min(math.Ceil(turn/1.2), 64)
	if !(pieces > 1) {
		pieces = 1
	}
	plus(dst, now, 0, nil)
	for range int(pieces) {
		for order := 3.0; order > 0; order-- {
			g.Compute(rate, "eigen_advect", nil, gpu.In("covector", dst), gpu.In("velocity", velocity), gpu.Float("gain", -float64(b.direction)))
			b.project(rate, plus(rate, rate, 1, forces.Field()))
			plus(dst, now, part/pieces/order, rate)
		}
		plus(now, dst, 0, nil)
	}
}
