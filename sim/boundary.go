package sim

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
	sides     sides           // at their fastest
	changing  *scene.Boundary // nil unless a side has a curve
	domain    scene.Domain
	obstacles []obstacle
	solid     []bool      // as Grid.Solid
	free      [][]float32 // 1 on the stored faces that the fluid moves, bodies aside; nil in an empty, closed box
	defines   shaders.Defines
	args      []gpu.Arg
	wayOut    bool // its inflows have been found to have one at every step

	time    float64 // in steps
	now     *gpu.Scope
	poisson *poisson.Solver
	cut     *body.Cut // nil in a plain box
	ghosts  *ghosts   // nil with no bodies
	walls   *walls    // as the scene moves them
	lent    []*walls  // all that were made for the present cut, and are not released
	open    *gpu.Field
	near    *gpu.Field
	wet     func() []bool // the cells that have a pressure
	depth   *gpu.Field    // of each cell's centre in a body; nil with no bodies
	depths  []float32     // the same on the host
	band    *gpu.Field    // see band.glsl; nil with none
	sealed  pockets       // the zero value until they are asked for
}

// hostBoundary is the part of a boundary that needs no device, before any obstacle is placed.
func hostBoundary(s *Setup) *Boundary {
	box := lattice.Box(s.Domain.Cells)
	b := &Boundary{sides: s.sides, changing: s.changing, domain: s.Domain, obstacles: s.obstacles, solid: s.Solid}
	b.Grid = body.Grid{Cells: box, Faces: s.sides.faces(box), Periodic: s.sides.periodic()}
	if s.Solid != nil || !b.plain() {
		b.free = b.freeFaces(s.Solid)
	}
	return b
}

func newBoundary(d *gpu.Device, s *Setup) *Boundary {
	b, box := hostBoundary(s), lattice.Box(s.Domain.Cells)
	b.device, b.own, b.now = d, d.Scope(), d.Scope()
	b.defines = shaders.Defines{"DIM": len(box), "SIDES": s.sides.variant(), "SOLID": flag(s.Solid != nil)}
	b.args = append(s.sides.kindArgs(), gpu.Int("cells", box...))
	if s.Solid != nil {
		b.args = append(b.args, gpu.In("clearance", b.own.Field(box, 1).Upload(clearance(b.Grid, s.Solid))))
	}
	if b.plain() {
		b.poisson, b.wet = poisson.New(d, box, b.free), sync.OnceValue(b.findWet)
	} else {
		b.place()
	}
	return b
}

// plain reports whether all the walls slip and stand still, along the cells' faces.
func (b *Boundary) plain() bool { return b.sides == sides{} && len(b.obstacles) == 0 }

// freeFaces is the host's form of boundary.glsl's `moves`.
func (b *Boundary) freeFaces(solid []bool) [][]float32 {
	free := b.Faces.Vectors()
	for axis, n := range b.Cells {
		for face, at := range b.Faces.All() {
			if at[axis] == 0 && b.sides[axis][0].kind == openSide {
				at[axis]++
			} else if at[axis] == n && b.sides[axis][1].kind == openSide {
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
	last := b.time
	b.time = time
	if slices.ContainsFunc(b.obstacles, func(o obstacle) bool { return !o.sameAt(last, time) }) {
		b.clear()
		b.place()
	} else if b.changing != nil && b.walls.sides != b.sidesAt(time) {
		b.walls.release()
		b.walls = b.newWalls(b.sidesAt(time), b.cut.Motions())
	}
}

// sidesAt is at a time in steps.
func (b *Boundary) sidesAt(time float64) sides {
	if b.changing == nil {
		return b.sides
	}
	return sidesOf(b.changing.At(time*b.domain.Dt), b.domain)
}

// bodiesAt is at a time in steps.
func (b *Boundary) bodiesAt(time float64) []body.Body {
	bodies := make([]body.Body, len(b.obstacles))
	for i, o := range b.obstacles {
		bodies[i] = o.at(time)
	}
	return bodies
}

func (b *Boundary) cutBy(bodies []body.Body) *body.Cut {
	open := make([][]float32, len(b.free))
	for axis, free := range b.free {
		open[axis] = slices.Clone(free)
	}
	return body.NewCut(b.Grid, bodies, open)
}

func (b *Boundary) place() {
	b.cut = b.cutBy(b.bodiesAt(b.time))
	bodies, open := b.cut.Bodies, b.cut.Open
	b.poisson = poisson.NewWithSides(b.device, b.Cells, poisson.Sides{
		Faces: b.Faces, Open: open, Periodic: b.Periodic, Defines: shaders.Defines{"SIDES": b.sides.variant()}, Args: b.sides.kindArgs(),
	})
	depths := b.cut.Depths()
	b.sealed = pockets{}
	near := b.nearness(depths)
	if len(bodies) > 0 {
		band := b.cut.Band()
		b.depths, b.band = depths, b.uploadBand(band)
		b.markAround(near, band)
		b.ghosts, b.open, b.depth = newGhosts(b.device, b.cut), b.uploadFaces(b.now, open), b.now.Field(b.Cells, 1).Upload(depths)
	}
	b.near = b.now.Field(b.Cells, 1).Upload(near)
	b.walls, b.wet = b.newWalls(b.sidesAt(b.time), b.cut.Motions()), sync.OnceValue(new(*b).findWet)
}

// nearness is 1 in the cells near a body, or near a side that the fluid crosses or sticks to.
func (b *Boundary) nearness(depths []float32) []float32 {
	const cells = 3
	near := make([]float32, b.Cells.Count())
	for cell, depth := range depths {
		near[cell] = min(max(cells+0.5+depth, 0), 1)
	}
	b.sides.each(b.Cells, func(s side, axis, end int, at, _ [3]int) {
		for i := 0; i < cells && s.kind != slipSide && s.kind != periodicSide; i++ {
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

// unpackFaces returns a field's values as [axis][stored face].
func (b *Boundary) unpackFaces(packed []float32) [][]float32 {
	channels, values := len(packed)/b.Faces.Count(), b.Faces.Vectors()
	for axis := range values {
		for face := range values[axis] {
			values[axis][face] = packed[face*channels+axis]
		}
	}
	return values
}

// extended is a projected velocity continued into the bodies, which move as some walls do. With no bodies it is that velocity itself.
func (b *Boundary) extended(owner *gpu.Scope, velocity *gpu.Field, w *walls) *gpu.Field {
	if b.ghosts == nil {
		return velocity
	}
	return b.ghosts.extend(owner.Copy(velocity), velocity, w)
}

// stateOf completes a state of which only the projected velocity and the smoke are set.
func (b *Boundary) stateOf(owner *gpu.Scope, s State, w *walls) State {
	s.Velocity, s.walls = b.extended(owner, s.projected, w), w
	return s
}

// flux is the mean of a projected velocity over each whole face, so that in a body it is the body's own.
// It has no divergence anywhere, and is what carries smoke.
func (b *Boundary) flux(owner *gpu.Scope, velocity *gpu.Field, w *walls) *gpu.Field {
	if b.ghosts == nil {
		return velocity
	}
	flux, given := owner.Like(velocity), w.drive().Given
	b.device.Compute(flux, "body_flux", b.defines, b.Faces, gpu.In("velocity", velocity), gpu.In("fractions", b.open),
		gpu.In("given", cmp.Or(given, b.open)), gpu.Float("driven", float64(flag(given != nil))))
	return flux
}

// clear releases what depends on the time.
func (b *Boundary) clear() {
	b.poisson.Close()
	b.ghosts.close()
	b.now.Close()
	for len(b.lent) > 0 {
		b.lent[0].release()
	}
}

func (b *Boundary) close() {
	b.clear()
	b.own.Close()
}
