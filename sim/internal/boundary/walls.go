package boundary

import (
	"math"
	"slices"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/body"
	"backdraft/sim/lattice"
	"backdraft/sim/poisson"
)

// Walls is how a boundary's sides and bodies move, until the boundary itself next does. Nil means not at all, as for an adjoint.
type Walls struct {
	sides   Sides
	Motions []body.Motion
	speeds  speeds
	pushes  poisson.Drive
	offsets *gpu.Buffer[float32] // of the ghosts' stencils
	of      *Boundary
	own     *gpu.Scope
}

func (w *Walls) Drive() poisson.Drive {
	if w == nil {
		return poisson.Drive{}
	}
	return w.pushes
}

func (w *Walls) Args() []gpu.Arg {
	if w == nil {
		return Sides{}.velocityArgs()
	}
	return w.sides.velocityArgs()
}

// NewWalls has bodies that move so, with sides and actuators that are still.
func (b *Boundary) NewWalls(motions []body.Motion) *Walls { return b.newWalls(Sides{}, motions, nil) }

// sceneWalls is as the scene moves them now.
func (b *Boundary) sceneWalls() *Walls {
	return b.newWalls(b.SidesAt(b.Time), b.Cut.Motions(), b.speedsAt(b.Time))
}

func (b *Boundary) newWalls(all Sides, motions []body.Motion, now speeds) *Walls {
	w := &Walls{sides: all, Motions: motions, speeds: now, of: b, own: b.device.Scope()}
	b.lent = append(b.lent, w)
	given := b.GivenFlow(all, motions)
	b.addJets(given, now)
	if given.Largest() > 0 {
		into, _ := b.Displaced(given)
		w.pushes = poisson.Drive{Given: b.uploadFaces(w.own, given), Displaced: w.own.Field(b.Cells, 1).Upload(into)}
	}
	w.offsets = b.Ghosts.offsets(motions, func(f body.Face) body.Vec { return b.surfaceAt(f, now) })
	return w
}

func (w *Walls) release() {
	w.own.Close()
	if w.offsets != nil {
		w.offsets.Release()
	}
	w.of.lent = slices.DeleteFunc(w.of.lent, func(other *Walls) bool { return other == w })
}

// GivenFlow is what the sides and the bodies themselves carry through each stored face.
func (b *Boundary) GivenFlow(all Sides, motions []body.Motion) lattice.Vectors {
	given := b.Faces.Vectors()
	for _, f := range b.Cut.Faces {
		if face, stored := b.Index(b.Faces, f.At); stored && b.Free[f.Axis][face] > 0 {
			given[f.Axis][face] = (1 - b.Cut.Open[f.Axis][face]) * float32(motions[f.Body].At(f.Place(len(b.Cells)))[f.Axis])
		}
	}
	b.EachInflow(all, func(s Side, axis, _, _, face int, share float64) {
		given[axis][face] = float32(share * s.velocity[axis])
	})
	return given
}

// EachInflow visits the faces of inflows, with the share of the side's mean velocity that each has. An obstacle shuts off what it covers.
func (b *Boundary) EachInflow(all Sides, visit func(s Side, axis, end, cell, face int, share float64)) {
	all.Each(b.Cells, func(s Side, axis, end int, at, faceAt [3]int) {
		if s.Kind != InflowSide {
			return
		}
		cell, _ := b.Index(b.Cells, at)
		face, _ := b.Index(b.Faces, faceAt)
		faceAt[axis] += 1 - 2*end
		inner, _ := b.Index(b.Faces, faceAt)
		visit(s, axis, end, cell, face, s.Profile(b.Cells, at)*float64(b.Cut.Open[axis][inner]))
	})
}

// Displaced sums the given flow into each cell. It takes the mean of that off each part of the fluid with no open side,
// where it is lost, and returns the largest flow into such a part, or out of one.
func (b *Boundary) Displaced(given [][]float32) (_ []float32, squeezed float64) {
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
				if into[cell] += float32(1-2*upper) * given[axis][face]; b.Cut.Open[axis][face] == 0 {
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
