package sim

import (
	"math"
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/body"
	"backdraft/sim/lattice"
	"backdraft/sim/poisson"
)

// walls is how a boundary's sides and bodies move, until the boundary itself next does. Nil means not at all, as for an adjoint.
type walls struct {
	sides   sides
	motions []body.Motion
	pushes  poisson.Drive
	offsets *gpu.Buffer[float32] // of the ghosts' stencils
	of      *Boundary
	own     *gpu.Scope
}

// adjointWalls is how a backward pass's bodies move. A goal for the force on a body gives the adjoint its derivative as a velocity there.
type adjointWalls struct {
	pulls    []body.Motion // nil for none
	pulled   *walls
	pulledOn *body.Cut
}

func (p *Pass) walls() *walls {
	b := p.grid.boundary
	switch {
	case p.direction > 0:
		return b.walls
	case p.pulls == nil:
		return nil
	case p.pulledOn != b.cut:
		p.pulled, p.pulledOn = b.newWalls(sides{}, p.pulls), b.cut
	}
	return p.pulled
}

// Pull adds to a loss's derivative by the force on one of the scene's obstacles, from a backward pass's present step down.
func (p *Pass) Pull(obstacle int, by [3]float64) {
	g, pulls := p.grid, make([]body.Motion, len(p.grid.boundary.obstacles))
	copy(pulls, p.pulls)
	for i, o := range g.boundary.obstacles {
		if o.index == obstacle {
			pulls[i].Velocity = pulls[i].Velocity.Plus(g.forceUnit(), by)
		}
	}
	p.adjointWalls = adjointWalls{pulls: pulls}
	none := g.Zero()
	defer none.Release()
	p.Add(State{Velocity: none}, nil)
}

// extend brings the smooth covector up to date.
func (p *Pass) extend() {
	if b := p.grid.boundary; b.ghosts != nil {
		b.ghosts.extend(plus(p.smooth, p.covector, 0, nil), p.covector, p.walls())
		p.band.Release()
		p.band = nil
		if b.band != nil {
			p.band = b.band.Clone()
		}
	}
}

func (w *walls) drive() poisson.Drive {
	if w == nil {
		return poisson.Drive{}
	}
	return w.pushes
}

func (w *walls) args() []gpu.Arg {
	if w == nil {
		return sides{}.velocityArgs()
	}
	return w.sides.velocityArgs()
}

func (b *Boundary) newWalls(all sides, motions []body.Motion) *walls {
	w := &walls{sides: all, motions: motions, of: b, own: b.device.Scope()}
	b.lent = append(b.lent, w)
	if given := b.givenFlow(all, motions); given.Largest() > 0 {
		into, _ := b.displaced(given)
		w.pushes = poisson.Drive{Given: b.uploadFaces(w.own, given), Displaced: w.own.Field(b.Cells, 1).Upload(into)}
	}
	w.offsets = b.ghosts.offsets(motions)
	return w
}

func (w *walls) release() {
	w.own.Close()
	if w.offsets != nil {
		w.offsets.Release()
	}
	w.of.lent = slices.DeleteFunc(w.of.lent, func(other *walls) bool { return other == w })
}

// givenFlow is what the sides and the bodies themselves carry through each stored face.
func (b *Boundary) givenFlow(all sides, motions []body.Motion) lattice.Vectors {
	given := b.Faces.Vectors()
	for _, f := range b.cut.Faces {
		if face, stored := b.Index(b.Faces, f.At); stored && b.free[f.Axis][face] > 0 {
			given[f.Axis][face] = (1 - b.cut.Open[f.Axis][face]) * float32(motions[f.Body].At(f.Place(len(b.Cells)))[f.Axis])
		}
	}
	b.eachInflow(all, func(s side, axis, _, _, face int, share float64) {
		given[axis][face] = float32(share * s.velocity[axis])
	})
	return given
}

// eachInflow visits the faces of inflows, with the share of the side's mean velocity that each has. An obstacle shuts off what it covers.
func (b *Boundary) eachInflow(all sides, visit func(s side, axis, end, cell, face int, share float64)) {
	all.each(b.Cells, func(s side, axis, end int, at, faceAt [3]int) {
		if s.kind != inflowSide {
			return
		}
		cell, _ := b.Index(b.Cells, at)
		face, _ := b.Index(b.Faces, faceAt)
		faceAt[axis] += 1 - 2*end
		inner, _ := b.Index(b.Faces, faceAt)
		visit(s, axis, end, cell, face, s.profile(b.Cells, at)*float64(b.cut.Open[axis][inner]))
	})
}

// displaced sums the given flow into each cell. It takes the mean of that off each part of the fluid with no open side,
// where it is lost, and returns the largest flow into such a part, or out of one.
func (b *Boundary) displaced(given [][]float32) (_ []float32, squeezed float64) {
	into, seen := make([]float32, b.Cells.Count()), make([]bool, b.Cells.Count())
	var part [][3]int
	for first, start := range b.Cells.All() {
		if seen[first] {
			continue
		}
		net, leaky := 0.0, false
		seen[first], part = true, append(part[:0], start)
		for i := 0; i < len(part); i++ {
			cell, _ := b.Index(b.Cells, part[i])
			for k := range 2 * len(b.Cells) {
				axis, upper, faceAt, nextAt := k/2, k%2, part[i], part[i]
				faceAt[axis], nextAt[axis] = faceAt[axis]+upper, nextAt[axis]+2*upper-1
				face, stored := b.Index(b.Faces, faceAt)
				if !stored {
					continue
				}
				if into[cell] += float32(1-2*upper) * given[axis][face]; b.cut.Open[axis][face] == 0 {
					continue
				}
				if next, inside := b.Index(b.Cells, nextAt); !inside {
					leaky = true
				} else if !seen[next] {
					seen[next], part = true, append(part, nextAt)
				}
			}
			net += float64(into[cell])
		}
		for i := 0; i < len(part) && !leaky; i++ {
			cell, _ := b.Index(b.Cells, part[i])
			into[cell] -= float32(net / float64(len(part)))
		}
		if !leaky && len(part) > 1 {
			squeezed = max(squeezed, math.Abs(net))
		}
	}
	return into, squeezed
}
