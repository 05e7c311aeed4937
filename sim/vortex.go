package sim

import (
	"math"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/body"
	"backdraft/sim/internal/grid"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// follow puts a tracer at the centre of each vortex.
func (f *Flow) follow(vortices []scene.Vortex) {
	h := f.grid.Domain.CellSize()
	f.vortices = vortices
	for _, v := range vortices {
		f.tracers = append(f.tracers, [2]float64{v.Center[0] / h, v.Center[1] / h})
	}
	if len(vortices) > 0 {
		f.pass.BeforeRestart(func(forward *gpu.Field) { f.tracers = f.carried(forward) })
	}
}

func (f *Flow) carried(forward *gpu.Field) [][2]float64 {
	if forward == nil {
		return f.tracers
	}
	b, moves := f.grid.Boundary(), forward.Download()
	places := make([][2]float64, len(f.tracers))
	for i, p := range f.tracers {
		places[i] = p
		for axis, n := range b.Cells {
			if p[axis] -= 0.5; !b.Periodic[axis] {
				p[axis] = min(max(p[axis], 0), float64(n)-1.001)
			}
		}
		for corner := 0; corner < 4 && !math.IsNaN(p[0]+p[1]); corner++ {
			x, y := math.Floor(p[0])+float64(corner%2), math.Floor(p[1])+float64(corner/2)
			cell, _ := b.Index(b.Cells, [3]int{int(x), int(y)})
			weight := (1 - math.Abs(p[0]-x)) * (1 - math.Abs(p[1]-y))
			places[i][0] += weight * float64(moves[2*cell])
			places[i][1] += weight * float64(moves[2*cell+1])
		}
	}
	return places
}

// Cores returns where each of the scene's vortices is now.
func (f *Flow) Cores() (cores []Core) {
	if len(f.vortices) == 0 {
		return nil
	}
	spin := f.grid.Curl(f.grid.Download(f.pass.State().Velocity))
	for i, tracer := range f.carried(f.pass.Onward()) {
		cores = append(cores, findCore(f.grid, spin, f.vortices[i], tracer))
	}
	return cores
}

// Core is the place of a vortex: the centroid of the vorticity in a smooth window that is itself centred there.
type Core struct {
	Place [2]float64 // in cells

	grid  body.Grid
	reach float64
	sign  float64
	spin  []float32
}

// findCore looks for a vortex near a tracer, in a 2D flow's curl.
func findCore(g grid.Operators, spin lattice.Spin, vortex scene.Vortex, tracer [2]float64) Core {
	c := Core{Place: tracer, grid: g.Boundary().Grid, spin: spin[0], sign: math.Copysign(1, vortex.Strength)}
	// In whole cells, so that the place has no slope by the radius but through the flow.
	c.reach = max(math.Round(2.5*vortex.Radius/g.Domain.CellSize()), 2.5)
	for pass := 0; pass < 30 && vortex.Strength != 0; pass++ {
		var total, x, y float64
		c.each(func(_ int, dx, dy, w, window, _ float64) {
			total, x, y = total+w*window, x+w*window*dx, y+w*window*dy
		})
		next := [2]float64{c.Place[0] + x/total, c.Place[1] + y/total}
		// A vortex that has merged or faded leaves only its tracer to go by.
		if !(math.Hypot(next[0]-tracer[0], next[1]-tracer[1]) < c.reach) {
			break
		}
		c.Place = next
	}
	for axis, n := range g.Box {
		if g.Boundary().Periodic[axis] {
			c.Place[axis] -= float64(n) * math.Floor(c.Place[axis]/float64(n))
		}
	}
	return c
}

// each visits the corners in the window that turn the vortex's way, with the window's slope by squared distance.
func (c Core) each(visit func(corner int, dx, dy, spin, window, slope float64)) {
	if math.IsNaN(c.Place[0] + c.Place[1]) {
		return
	}
	for y := int(c.Place[1] - c.reach); y <= int(c.Place[1]+c.reach); y++ {
		for x := int(c.Place[0] - c.reach); x <= int(c.Place[0]+c.reach); x++ {
			dx, dy := float64(x)-c.Place[0], float64(y)-c.Place[1]
			corner, stored := c.grid.Index(c.grid.Cells, [3]int{x, y})
			inside, spin := 1-(dx*dx+dy*dy)/(c.reach*c.reach), c.sign*float64(c.spin[corner])
			if stored && inside > 0 && spin > 0 {
				visit(corner, dx, dy, spin, inside*inside, -2*inside/(c.reach*c.reach))
			}
		}
	}
}

// AddGradient adds to a curl's gradient that of the place dotted with a direction. It allows for the
// window moving with the place.
func (c Core) AddGradient(to lattice.Spin, direction [2]float64) {
	var xx, xy, yy float64
	c.each(func(_ int, dx, dy, w, window, slope float64) {
		xx, xy, yy = xx+w*(window+2*slope*dx*dx), xy+w*2*slope*dx*dy, yy+w*(window+2*slope*dy*dy)
	})
	determinant := xx*yy - xy*xy
	if !(determinant > 0) {
		return
	}
	x, y := (yy*direction[0]-xy*direction[1])/determinant, (xx*direction[1]-xy*direction[0])/determinant
	c.each(func(corner int, dx, dy, _, window, _ float64) {
		to[0][corner] += float32(c.sign * window * (x*dx + y*dy))
	})
}
