package terms

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/sim/internal/body"
	"backdraft/sim/internal/grid"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// channel is one of a scene's guides on a grid. It holds the fluid wholly within half its radius, and less and less from there.
type channel struct {
	scene.Guide
	grid             grid.Operators
	cover, direction lattice.Vectors
}

func newChannel(g grid.Operators, guide scene.Guide) driver {
	b, radius := g.Boundary(), max(guide.Radius/g.Domain.CellSize(), 1)
	cover, direction, tangents := b.Faces.Vectors(), b.Faces.Vectors(), make([]map[int]body.Vec, len(g.Box))
	for axis := range tangents {
		tangents[axis] = map[int]body.Vec{}
	}
	eachPiece(g, guide.Points, radius, func(start, along body.Vec) {
		b.EachNear(start.Plus(0.5, along), radius+along.Length()/2, func(at [3]int) {
			face, stored := b.Index(b.Faces, at)
			for axis := 0; stored && axis < len(g.Box); axis++ {
				away := body.Face{At: at, Axis: axis}.Place(len(g.Box)).Plus(-1, start)
				distance := away.Plus(-min(max(away.Dot(along)/along.Dot(along), 0), 1), along).Length()
				if depth := min(2-2*distance/radius, 1); depth > 0 {
					held := depth * depth * (3 - 2*depth)
					cover[axis][face] = max(cover[axis][face], float32(held))
					// The pieces nearby share the direction, which so turns smoothly at a corner.
					tangents[axis][face] = tangents[axis][face].Plus(held, along)
				}
			}
		})
	})
	for axis := range tangents {
		for face, tangent := range tangents[axis] {
			// Where the line doubles back, the two ways cancel.
			direction[axis][face] = float32(tangent[axis] / max(tangent.Length(), 1e-3*radius))
		}
	}
	return &channel{guide, g, g.FromStored(cover), g.FromStored(direction)}
}

// eachPiece cuts a line through some points in world units into pieces in cells, none longer than half a radius.
func eachPiece(g grid.Operators, points [][]float64, radius float64, visit func(start, along body.Vec)) {
	const most = 1 << 16 // of one stretch, which could run far beyond the box
	var last body.Vec
	for i, point := range points {
		var next body.Vec
		copy(next[:], point)
		next = body.Vec{}.Plus(1/g.Domain.CellSize(), next)
		pieces := min(math.Ceil(2*next.Plus(-1, last).Length()/radius-1e-9), most)
		for piece := 0.0; i > 0 && piece < pieces; piece++ {
			along := body.Vec{}.Plus(1/pieces, next.Plus(-1, last))
			visit(last.Plus(piece, along), along)
		}
		last = next
	}
}

func (c *channel) during(step int) driving {
	from, to := c.grid.Seconds(step)
	return driving{strength: float32(c.StrengthCurve.Number(from, to, c.Strength)), velocity: r3.Vec{X: c.SpeedCurve.Number(from, to, c.Speed)}}
}

func (c *channel) fields(step int) (cover, velocity lattice.Vectors) {
	velocity = c.grid.Vectors()
	velocity.Add(c.during(step).velocity.X/c.grid.Speed(), c.direction)
	return c.cover, velocity
}
