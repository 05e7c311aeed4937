package body

import (
	"math"

	"backdraft/sim/lattice"
)

// The kinds of edge, as band.glsl has them.
const (
	hiddenEdge = iota - 1 // it is so deep in a no-slip body that its faces may belong to the other side
	fluidEdge
	slipEdge   // it touches a slip body, which gives the fluid no vorticity
	pillarEdge // and lies along a pillar: see isPillar
)

// bandWidth is how far from a body the band's weight falls to zero. It is 1 from a cell nearer,
// since a covector's splines reach about that far.
const bandWidth = 4.0

// Band is the cells near bodies in which the flow is carried by the flux of its vorticity: those near a slip surface,
// and those near a wall so thin that splines would reach through it.
type Band struct {
	// Edges is the kind of each cell's lower edges, as a lattice.Spin.
	Edges lattice.Spin
	// Weights is how far each cell belongs to the band. It is not cut off at 1.
	Weights []float32
}

// Band returns nil if the bodies need none.
func (c *Cut) Band() *Band {
	band, needed := &Band{Weights: make([]float32, c.Cells.Count())}, false
	for i := range c.Bodies {
		c.around(i, -1, func(at [3]int) {
			if weight := c.bandWeight(&c.Bodies[i], c.centre(at)); weight > 0 {
				cell, _ := c.Index(c.Cells, at)
				band.Weights[cell], needed = max(band.Weights[cell], float32(weight)), true
			}
		})
	}
	if !needed {
		return nil
	}
	for _, plane := range c.Cells.Planes() {
		kinds, pillar := make([]float32, c.Cells.Count()), make([]bool, len(c.Bodies))
		for i := range pillar {
			pillar[i] = c.isPillar(&c.Bodies[i], plane)
		}
		for _, f := range c.Faces {
			if f.Axis == plane[0] || f.Axis == plane[1] {
				c.markEdges(kinds, f, plane[0]+plane[1]-f.Axis, pillar)
			}
		}
		band.Edges = append(band.Edges, kinds)
	}
	return band
}

func (c *Cut) bandWeight(b *Body, x Vec) float64 {
	distance := b.Distance(x)
	if !b.NoSlip || distance >= bandWidth {
		return bandWidth - distance
	}
	if distance < -2 || b.Outline.Radius() < bandWidth { // A body that small is no wall: the same flow is all round it.
		return 0
	}
	// A wall is thin if there is fluid again within a few cells behind its surface.
	normal, behind := b.normal(x, len(c.Cells)), math.Inf(-1)
	for depth := 2.0; depth <= 4; depth++ {
		behind = max(behind, b.Distance(x.Plus(-distance-depth, normal)))
	}
	return min(bandWidth-distance, 2*behind)
}

// isPillar reports whether a loop round a body in a plane cannot be slipped off it, and so has a circulation to keep. In 2D that is always so.
// Any other surface takes up a vortex that is pressed within a cell of it. The grid could not follow its stretching, and would add energy.
func (c *Cut) isPillar(b *Body, plane [2]int) bool {
	low, high := b.Bounds()
	spans := func(axis int) bool { return low[axis] < 1 && high[axis] > float64(c.Cells[axis]-1) }
	return len(c.Cells) == 2 || spans(3-plane[0]-plane[1]) && !spans(plane[0]) && !spans(plane[1])
}

// markEdges sets the kinds of the two edges of a face that lie across an axis.
func (c *Cut) markEdges(kinds []float32, f Face, across int, pillar []bool) {
	const deepest = 0.3 // any deeper, a face half a cell on may be past the middle of the thinnest wall
	index, stored := c.Index(c.Grid.Faces, f.At)
	if !stored || c.Open[f.Axis][index] >= 0.5 {
		return
	}
	b := &c.Bodies[f.Body]
	for end := range 2 {
		at := f.At
		at[across] += end
		edge, inside := c.Index(c.Cells, at)
		switch {
		case !inside || kinds[edge] != fluidEdge:
		case !b.NoSlip && pillar[f.Body]:
			kinds[edge] = pillarEdge
		case !b.NoSlip:
			kinds[edge] = slipEdge
		case b.Distance(f.Place(len(c.Cells)).Plus(float64(end)-0.5, Along(across))) < -deepest:
			kinds[edge] = hiddenEdge
		}
	}
}
