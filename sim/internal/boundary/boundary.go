// Package boundary is where the fluid ends: the box's sides and the obstacles, and all that follows from their place at one time.
package boundary

import (
	"cmp"
	"slices"
	"sync"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/internal/body"
	"backdraft/sim/lattice"
	"backdraft/sim/poisson"
	"backdraft/sim/scene"
)

// Boundary is where the fluid ends: the box's sides and the obstacles, at one time. It owns the
// pressure solver, whose operator they shape, and all that boundary.glsl is given.
type Boundary struct {
	body.Grid
	device    *gpu.Device
	own       *gpu.Scope
	Sides     Sides           // at their fastest
	Changing  *scene.Boundary // nil unless a side has a curve
	Domain    scene.Domain
	Obstacles []obstacle
	solid     []bool      // as Grid.Solid
	Free      [][]float32 // 1 on the stored faces that the fluid moves, bodies aside; nil in an empty, closed box
	Defines   shaders.Defines
	Args      []gpu.Arg
	wayOut    bool // its inflows have been found to have one at every step

	Time    float64 // in steps
	now     *gpu.Scope
	Poisson *poisson.Solver
	Cut     *body.Cut // nil in a plain box
	Ghosts  *ghosts   // nil with no bodies
	Walls   *Walls    // as the scene moves them
	lent    []*Walls  // all that were made for the present cut, and are not released
	Open    *gpu.Field
	Near    *gpu.Field
	Wet     func() []bool // the cells that have a pressure
	Depth   *gpu.Field    // of each cell's centre in a body; nil with no bodies
	depths  []float32     // the same on the host
	Band    *gpu.Field    // see band.glsl; nil with none
	sealed  Sealed        // the zero value until they are asked for
}

// OnHost is the part of a boundary that needs no device, before any obstacle is placed.
func OnHost(domain scene.Domain, solid []bool, l Layout) *Boundary {
	box := lattice.Box(domain.Cells)
	b := &Boundary{Sides: l.Sides, Changing: l.changing, Domain: domain, Obstacles: l.obstacles, solid: solid}
	b.Grid = body.Grid{Cells: box, Faces: l.Sides.faces(box), Periodic: l.Sides.Periodic()}
	if solid != nil || !b.Plain() {
		b.Free = b.freeFaces(solid)
	}
	return b
}

func New(d *gpu.Device, domain scene.Domain, solid []bool, l Layout) *Boundary {
	b, box := OnHost(domain, solid, l), lattice.Box(domain.Cells)
	b.device, b.own, b.now = d, d.Scope(), d.Scope()
	b.Defines = shaders.Defines{"DIM": len(box), "SIDES": l.Sides.variant(), "SOLID": shaders.Flag(solid != nil)}
	b.Args = append(l.Sides.kindArgs(), gpu.Int("cells", box...))
	if solid != nil {
		b.Args = append(b.Args, gpu.In("clearance", b.own.Field(box, 1).Upload(clearance(b.Grid, solid))))
	}
	if b.Plain() {
		b.Poisson, b.Wet = poisson.New(d, box, b.Free), sync.OnceValue(b.findWet)
	} else {
		b.place()
	}
	return b
}

// Plain reports whether all the walls slip and stand still, along the cells' faces.
func (b *Boundary) Plain() bool { return b.Sides == Sides{} && len(b.Obstacles) == 0 }

// freeFaces is the host's form of boundary.glsl's `moves`.
func (b *Boundary) freeFaces(solid []bool) [][]float32 {
	free := b.Faces.Vectors()
	for axis, n := range b.Cells {
		for face, at := range b.Faces.All() {
			if at[axis] == 0 && b.Sides[axis][0].Kind == OpenSide {
				at[axis]++
			} else if at[axis] == n && b.Sides[axis][1].Kind == OpenSide {
				at[axis]--
			}
			above, hasAbove := b.Index(b.Cells, at)
			at[axis]--
			if below, hasBelow := b.Index(b.Cells, at); hasAbove && hasBelow && (solid == nil || !solid[above] && !solid[below]) {
				free[axis][face] = 1
			}
		}
	}
	return free
}

// MoveTo puts the obstacles where they are at a time, in steps.
func (b *Boundary) MoveTo(time float64) {
	last := b.Time
	b.Time = time
	if slices.ContainsFunc(b.Obstacles, func(o obstacle) bool { return !o.sameAt(last, time) }) {
		b.clear()
		b.place()
	} else if b.Changes(last, time) {
		b.Walls.release()
		b.Walls = b.sceneWalls()
	}
}

// Changes reports whether a side or an actuator has another speed at one time than at another.
func (b *Boundary) Changes(time, other float64) bool {
	return b.SidesAt(time) != b.SidesAt(other) || !slices.EqualFunc(b.speedsAt(time), b.speedsAt(other), slices.Equal)
}

// SidesAt is at a time in steps.
func (b *Boundary) SidesAt(time float64) Sides {
	if b.Changing == nil {
		return b.Sides
	}
	return sidesOf(b.Changing.At(time*b.Domain.Dt), b.Domain)
}

// bodiesAt is at a time in steps.
func (b *Boundary) bodiesAt(time float64) []body.Body {
	bodies := make([]body.Body, len(b.Obstacles))
	for i, o := range b.Obstacles {
		bodies[i] = o.at(time)
	}
	return bodies
}

func (b *Boundary) cutBy(bodies []body.Body) *body.Cut {
	open := make([][]float32, len(b.Free))
	for axis, free := range b.Free {
		open[axis] = slices.Clone(free)
	}
	return body.NewCut(b.Grid, bodies, open)
}

func (b *Boundary) place() {
	b.Cut = b.cutBy(b.bodiesAt(b.Time))
	for _, o := range b.Obstacles {
		if err := o.deformation.fault(); err != nil {
			b.device.Abort(scene.Inputf("obstacle[%d]: %w", o.Index, err))
		}
	}
	bodies, open := b.Cut.Bodies, b.Cut.Open
	b.Poisson = poisson.NewWithSides(b.device, b.Cells, poisson.Sides{
		Faces: b.Faces, Open: open, Periodic: b.Periodic, Defines: shaders.Defines{"SIDES": b.Sides.variant()}, Args: b.Sides.kindArgs(),
	})
	depths := b.Cut.Depths()
	b.sealed = Sealed{}
	near := b.nearness(depths)
	if len(bodies) > 0 {
		band := b.Cut.Band()
		b.depths, b.Band = depths, b.uploadBand(band)
		b.markAround(near, band)
		b.Ghosts, b.Open, b.Depth = newGhosts(b.device, b.Cut), b.uploadFaces(b.now, open), b.now.Field(b.Cells, 1).Upload(depths)
	}
	b.Near = b.now.Field(b.Cells, 1).Upload(near)
	b.Walls, b.Wet = b.sceneWalls(), sync.OnceValue(new(*b).findWet)
}

// nearness is 1 in the cells near a body, or near a side that the fluid crosses or sticks to.
func (b *Boundary) nearness(depths []float32) []float32 {
	const cells = 3
	near := make([]float32, b.Cells.Count())
	for cell, depth := range depths {
		near[cell] = min(max(cells+0.5+depth, 0), 1)
	}
	b.Sides.Each(b.Cells, func(s Side, axis, end int, at, _ [3]int) {
		for i := 0; i < cells && s.Kind != slipSide && s.Kind != PeriodicSide; i++ {
			if cell, inside := b.Index(b.Cells, at); inside {
				near[cell] = 1
			}
			at[axis] += 1 - 2*end
		}
	})
	return near
}

func (b *Boundary) uploadFaces(owner *gpu.Scope, values [][]float32) *gpu.Field {
	f := owner.Field(b.Faces, len(b.Faces))
	packed, channels := make([]float32, f.Len()), f.Channels()
	for axis := range values {
		for face, v := range values[axis] {
			packed[face*channels+axis] = v
		}
	}
	return f.Upload(packed)
}

// UnpackFaces returns a field's values as [axis][stored face].
func (b *Boundary) UnpackFaces(packed []float32) [][]float32 {
	channels, values := len(packed)/b.Faces.Count(), b.Faces.Vectors()
	for axis := range values {
		for face := range values[axis] {
			values[axis][face] = packed[face*channels+axis]
		}
	}
	return values
}

// Extended is a projected velocity continued into the bodies, which move as some walls do. With no bodies it is that velocity itself.
func (b *Boundary) Extended(owner *gpu.Scope, velocity *gpu.Field, w *Walls) *gpu.Field {
	if b.Ghosts == nil {
		return velocity
	}
	return b.Ghosts.Extend(owner.Copy(velocity), velocity, w)
}

// Flux is the mean of a projected velocity over each whole face, so that in a body it is the body's own.
// It has no divergence anywhere, and is what carries smoke.
func (b *Boundary) Flux(owner *gpu.Scope, velocity *gpu.Field, w *Walls) *gpu.Field {
	if b.Ghosts == nil {
		return velocity
	}
	flux, given := owner.Like(velocity), w.Drive().Given
	b.device.Compute(flux, "body_flux", b.Defines, b.Faces, gpu.In("velocity", velocity), gpu.In("fractions", b.Open),
		gpu.In("given", cmp.Or(given, b.Open)), gpu.Float("driven", float64(shaders.Flag(given != nil))))
	return flux
}

// clear releases what depends on the time.
func (b *Boundary) clear() {
	b.Poisson.Close()
	b.Ghosts.close()
	b.now.Close()
	for len(b.lent) > 0 {
		b.lent[0].release()
	}
}

func (b *Boundary) Close() {
	b.clear()
	b.own.Close()
}
