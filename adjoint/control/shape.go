package control

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/levelset"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// obstacleShape moves the true outlines in and out by smooth fields. Each obstacle keeps its volume and its centroid.
type obstacleShape struct {
	Setting
	designs []*design
}

// design is one obstacle's part of that.
type design struct {
	*levelset.Shape
	smoother
	obstacle, from, to int // its number, and its part of x
	cover              *array.Array
	spacing            float64   // of the cover's cells, in world units
	shift              []float64 // of the obstacle from its base, by another unknown
}

const (
	thinnestCells = 2.5  // of the scene's, across any part of a varied shape
	thinnestRod   = 5    // the same in 3D, where a thinner rod has too few faces for its drag to be trusted
	outlineStride = 0.15 // of the shape's radius, that a unit of x moves its outline
	outlineDetail = 3    // half waves across the shape's surroundings that change freely
)

func obstacleShapeKind() kind {
	return kind{control: newObstacleShape, idle: unshapable, keep: keepOutlines, restore: restoreOutlines}
}

func unshapable(s *scene.Scene) string {
	_, reason := designsOf(s)
	return reason
}

func newObstacleShape(s Setting) Control {
	designs, _ := designsOf(s.Base)
	return &obstacleShape{Setting: s, designs: designs}
}

// designsOf lays the free obstacles' designs end to end in x, or says why their shapes cannot be varied.
func designsOf(s *scene.Scene) (designs []*design, reason string) {
	from := 0
	for _, i := range freeObstacles(s) {
		low, high := boundsOf(&s.Obstacles[i], s.Domain)
		floats.Sub(high, s.Domain.Extent())
		if s.Obstacles[i].Moves() {
			return nil, fmt.Sprintf("obstacle %d takes its shapes from a sequence; make it fixed", i)
		}
		if s.Obstacles[i].Body.Path != nil && (slices.Min(low) < 0 || slices.Max(high) > 0) {
			return nil, fmt.Sprintf("obstacle %d moves, and its shape lies partly outside the domain; draw it inside, and start it outside by its path's offset", i)
		}
		for axis, periodic := range s.Boundary.Periodic(len(low)) {
			if periodic && (low[axis] < -1e-9 || high[axis] > 1e-9) {
				return nil, fmt.Sprintf("obstacle %d lies across a periodic side, and a varied shape must be whole; shift the scene until it is inside", i)
			}
		}
		d := newDesign(s, i)
		if d == nil || d.Thickness()*d.spacing < thinnestCells*s.Domain.CellSize() {
			return nil, fmt.Sprintf("obstacle %d is nowhere %g cells thick, which a varied shape must be; use more cells or a thicker shape, or make it fixed", i, thinnestCells)
		}
		d.from, d.to = from, from+len(d.gains)
		designs, from = append(designs, d), d.to
	}
	return designs, noFreeObstacle(s)
}

// newDesign is nil for an obstacle with no outline in the domain.
func newDesign(s *scene.Scene, obstacle int) *design {
	box, o := lattice.Box(s.Domain.Cells), &s.Obstacles[obstacle]
	fineness := sim.OutlineFineness(box, 1)
	fine := box.Scaled(fineness, 1)
	cover, err := o.On(s.Domain, fine)
	if err != nil {
		return nil
	}
	limits := levelset.Limits{Cell: fineness, Thinnest: thinnestCells * fineness, Gap: clearCells * fineness}
	if len(box) == 3 { // A small obstacle must still be able to change.
		limits.Thinnest = max(limits.Thinnest, min(thinnestRod*fineness, 0.7*math.Cbrt(6/math.Pi*cover.Sum())))
	}
	if keep := o.Body.Keep; keep != nil {
		if kept, err := keep.On(s.Domain, fine); err == nil {
			limits.Kept = kept.Data
		}
	}
	others := *s
	others.Obstacles = slices.Delete(slices.Clone(s.Obstacles), obstacle, obstacle+1)
	if solid, _ := others.SolidOn(fine); solid != nil {
		limits.Others = solid.Data
	}
	shape := levelset.New(fine, cover.Data, limits)
	if shape == nil {
		return nil
	}
	detail := min(outlineDetail, float64(slices.Max(shape.Box))/fineness/12)
	return &design{Shape: shape, smoother: newSmoother(shape.Box, detail), obstacle: obstacle, cover: cover, spacing: s.Domain.CellSize() / fineness}
}

func (c *obstacleShape) Len() int {
	if len(c.designs) == 0 {
		return 0
	}
	return c.designs[len(c.designs)-1].to
}

func (d *design) stride() float64 { return outlineStride * d.Radius }

func (c *obstacleShape) Set(s *scene.Scene, x []float64) {
	for _, d := range c.designs {
		o, cover := &s.Obstacles[d.obstacle], d.cover.Clone()
		d.Paste(cover.Data, d.Displace(d.expand(d.stride(), x[d.from:d.to])))
		shift, _ := boundsOf(o, s.Domain)
		base, _ := boundsOf(&c.Base.Obstacles[d.obstacle], s.Domain)
		floats.Sub(shift, base)
		if repaint(o, cover); floats.Norm(shift, 2) > 0 {
			_ = o.Move(s.Domain, shift) // Painted values always have bounds.
		}
	}
}

// Gather follows the latest Set, whose outlines the designs hold.
func (c *obstacleShape) Gather(s *scene.Scene) Gatherer {
	return gatherBoundary(c.Len(), func(by *sim.BoundaryGradient) (gradient []float64) {
		for _, d := range c.designs {
			o := &s.Obstacles[d.obstacle]
			d.shift, _ = boundsOf(o, s.Domain)
			unmoved, _ := boundsOf(scene.Painted(o.Values), s.Domain)
			floats.Sub(d.shift, unmoved)
			byOutward := make([]float64, d.Count())
			for place, part := range by.Outlines[d.obstacle] {
				for axis, shift := range d.shift {
					place[axis] = (place[axis] - shift) / d.spacing
				}
				d.Spread(byOutward, place, part*d.spacing)
			}
			gradient = d.reduce(gradient, d.stride(), d.Gradient(byOutward))
		}
		return gradient
	})
}

// Grain moves the outlines by half a cell where they move most.
func (c *obstacleShape) Grain(direction []float64) float64 {
	most := 0.0
	for _, d := range c.designs {
		most = max(most, d.spacing*lattice.Vectors{d.Motion(d.expand(d.stride(), direction[d.from:d.to]))}.Largest())
	}
	return c.Grid.Domain.CellSize() / 2 / most
}

// Pushes implements [Outlined].
func (c *obstacleShape) Pushes(gradient []float64) *array.Array {
	cells := lattice.Box(c.Base.Domain.Cells)
	pushes := array.OnCells(cells, 1)
	for _, d := range c.designs {
		motion := d.Motion(d.expand(-1, gradient[d.from:d.to]))
		for cell, at := range cells.All() {
			place := cells.Center(at)
			for axis, shift := range d.shift {
				place[axis] = (place[axis]*c.Base.Domain.CellSize() - shift) / d.spacing
			}
			pushes.Data[cell] += d.At(motion, place)
		}
	}
	largest := float32(max(lattice.Vectors{pushes.Data}.Largest(), math.SmallestNonzeroFloat32))
	for cell := range pushes.Data {
		pushes.Data[cell] /= largest
	}
	return pushes
}
