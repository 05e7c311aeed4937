package sim

import (
	"math"
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
)

// eigenbasis holds a 2D covector to the first eigenfunctions of the box's Laplacian. The products of
// modes are formed on the grid, and sine and cosine transforms go between the two.
type eigenbasis struct {
	grid                *Grid
	modes               lattice.Box
	analyse, synthesise [2]*gpu.Field // along each axis
}

func newEigenbasis(g *Grid, longest int) *eigenbasis {
	b := &eigenbasis{grid: g, modes: g.Box.Scaled(float64(longest)/float64(slices.Max(g.Box)), 1)}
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
		b.analyse[axis] = g.Device.Field([]int{count, n}, 2).Upload(down)
		b.synthesise[axis] = g.Device.Field([]int{n, count}, 2).Upload(up)
	}
	return b
}

func (b *eigenbasis) close() {
	for axis := 0; b != nil && axis < 2; axis++ {
		Replace(&b.analyse[axis], nil)
		Replace(&b.synthesise[axis], nil)
	}
}

// truncate returns the part of a vector field that the eigenfunctions span.
func (b *eigenbasis) truncate(covector *gpu.Field) *gpu.Field {
	g, field := b.grid, covector.Clone()
	transform := func(axis int, matrix *gpu.Field) {
		cells := slices.Clone(field.Cells())
		cells[axis] = matrix.Cells()[0]
		result := g.Device.Field(cells, 2)
		g.runOn(cells, "eigen_transform", nil, gpu.Out("result", result), gpu.In("field", field), gpu.In("matrix", matrix),
			gpu.Int("axis", axis), gpu.Int("columns", matrix.Cells()[1]))
		Replace(&field, result)
	}
	transform(1, b.analyse[1])
	transform(0, b.analyse[0])
	g.runOn(b.modes, "eigen_project", nil, gpu.InOut("modes", field), gpu.Int("gridCells", g.Box...))
	transform(0, b.synthesise[0])
	transform(1, b.synthesise[1])
	return field
}

// after returns the covector a part of a step on, under a steady velocity and source. The equation is
// then linear, and its Taylor series is Runge–Kutta of that order. The third order is stable
// while the shortest wave turns by less than √3 radians, so a fast flow takes several steps.
func (b *eigenbasis) after(t *Transport, part float64, velocity, source *gpu.Field) *gpu.Field {
	g, now := b.grid, t.covector.Clone()
	source = Plus(source, 1, t.frozen)
	defer source.Release()
	turn := part * lattice.Vectors{velocity.Download()}.Largest() * math.Pi * float64(slices.Max(b.modes)) / float64(slices.Max(g.Box))
	pieces := min(math.Ceil(turn/1.2), 64)
	if !(pieces > 1) {
		pieces = 1
	}
	for range int(pieces) {
		next := now.Clone()
		for order := 3.0; order > 0; order-- {
			rate := g.vectors()
			g.run("eigen_advect", nil, gpu.Out("result", rate), gpu.In("covector", next), gpu.In("velocity", velocity), gpu.Float("gain", -float64(t.direction)))
			Add(&rate, 1, source)
			Replace(&rate, b.truncate(rate))
			Replace(&next, Plus(now, part/pieces/order, rate))
			rate.Release()
		}
		Replace(&now, next)
	}
	return now
}
