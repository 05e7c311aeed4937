package boundary

import (
	"backdraft/sim/internal/body"
	"backdraft/sim/scene"
)

// Contact is a face through which a cell of fluid meets a side or an obstacle.
type Contact struct {
	Cell int
	// Conductance is one over the cells from the cell's centre to the surface.
	Conductance float64
	// Area is the part of the surface that the face stands for.
	Area float64
}

// nearestSurface keeps diffusion stable beside an outline that passes close by a cell's centre.
const nearestSurface = 1.0 / 3

// Contacts lists those of a side or an obstacle, where the boundary is now.
func (b *Boundary) Contacts(s *scene.Scene, of scene.Heater) (contacts []Contact) {
	isFluid := func(cell int) bool {
		return (b.solid == nil || !b.solid[cell]) && (b.depths == nil || b.depths[cell] <= 0)
	}
	if of.Side >= 0 {
		b.Sides.Each(b.Cells, func(_ Side, axis, end int, at, _ [3]int) {
			if cell, _ := b.Index(b.Cells, at); 2*axis+end == of.Side && isFluid(cell) {
				contacts = append(contacts, Contact{Cell: cell, Conductance: 2, Area: 1})
			}
		})
		return contacts
	}
	depths := b.depthsIn(s, of.Obstacle)
	for cell, at := range b.Cells.All() {
		for axis := 0; axis < len(b.Cells) && isFluid(cell) && depths[cell] > -1; axis++ {
			b.EachEnd(cell, at, axis, func(_, _, next int) {
				if next >= 0 && depths[next] > 0 {
					rise := float64(depths[next] - depths[cell])
					contacts = append(contacts, Contact{Cell: cell, Conductance: 1 / max(-float64(depths[cell])/rise, nearestSurface), Area: rise})
				}
			})
		}
	}
	return contacts
}

// depthsIn is how deep each cell's centre lies in one of the scene's obstacles. For a stepped one that is always half a cell, in or out.
func (b *Boundary) depthsIn(s *scene.Scene, index int) []float32 {
	for i, o := range b.Obstacles {
		if o.Index == index {
			return (&body.Cut{Grid: b.Grid, Bodies: b.Cut.Bodies[i : i+1]}).Depths()
		}
	}
	depths := make([]float32, b.Cells.Count())
	copy(depths, b.coverOf(s, index, b.Time))
	for cell := range depths {
		depths[cell] -= 0.5
	}
	return depths
}
