package transport

import (
	"math"
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/internal/terms"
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
	analyse, synthesise grid.Transform
}

func newEigenbasis(p *Pass, longest int) *eigenbasis {
	g := p.grid
	b := &eigenbasis{Pass: p, modes: g.Box.Scaled(float64(longest)/float64(slices.Max(g.Box)), 1)}
	waves := make([]lattice.Separable, len(g.Box))
	for axis, n := range g.Box {
		// Mode 0 is empty, and past two thirds of the grid's waves the products would alias.
		b.modes[axis] = min(b.modes[axis], 2*n/3) + 1
		for component := range waves {
			waves[component] = append(waves[component], lattice.NewMatrix(n, b.modes[axis], func(cell, k int) float64 {
				return math.Sqrt(float64(min(k+1, 2))/float64(n)) * g.Mode(component, axis, cell, k)
			}))
		}
	}
	b.analyse, b.synthesise = grid.NewTransform(g.Grid, p.own, grid.Transposes(waves)), grid.NewTransform(g.Grid, p.own, waves)
	return b
}

// project keeps the part of a vector field that the eigenfunctions span.
func (b *eigenbasis) project(dst, field *gpu.Field) {
	g, scratch := b.grid, b.grid.Device.Scope()
	defer scratch.Close()
	modes := b.analyse.Gather(scratch, field)
	g.Run(b.modes, "eigen_project", nil, gpu.InOut("modes", modes), gpu.Int("gridCells", g.Box...))
	b.synthesise.Spread(dst, modes)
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
	forces, now, rate := terms.SumIn(scratch), scratch.Copy(b.covector), g.OnFaces(scratch)
	forces.Add(1, force)
	forces.Add(b.Span(), b.frozenIn)
	turn := part * lattice.Vectors{velocity.Download()}.Largest() * math.Pi * float64(slices.Max(b.modes)) / float64(slices.Max(g.Box))
	pieces := min(math.Ceil(turn/1.2), 64)
	if !(pieces > 1) {
		pieces = 1
	}
	grid.Plus(dst, now, 0, nil)
	for range int(pieces) {
		for order := 3.0; order > 0; order-- {
			g.Compute(rate, "eigen_advect", nil, gpu.In("covector", dst), gpu.In("velocity", velocity), gpu.Float("gain", -float64(b.direction)))
			b.project(rate, grid.Plus(rate, rate, 1, forces.Field()))
			grid.Plus(dst, now, part/pieces/order, rate)
		}
		grid.Plus(now, dst, 0, nil)
	}
}
