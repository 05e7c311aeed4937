package control

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// obstacleCenter moves the obstacles that have true outlines, and keeps them clear of the sides.
type obstacleCenter struct {
	Setting
	least, most []float64 // that each number of x may be
}

func obstacleCenterKind() kind {
	return kind{control: newObstacleCenter, idle: noFreeObstacle, keep: keepOutlines, restore: restoreOutlines}
}

// freeObstacles lists those that a solve may move and reshape.
func freeObstacles(s *scene.Scene) (free []int) {
	for i, o := range s.Obstacles {
		if o.Body.Free() {
			free = append(free, i)
		}
	}
	return free
}

func noFreeObstacle(s *scene.Scene) string {
	if len(freeObstacles(s)) == 0 {
		return `no obstacle that is not fixed has a true outline; give one surface = "slip" or "no-slip"`
	}
	return ""
}

// clearCells is the gap that a solve leaves between an obstacle and a side.
const clearCells = 2

func newObstacleCenter(s Setting) Control {
	c, domain := &obstacleCenter{Setting: s}, s.Base.Domain
	for _, i := range freeObstacles(s.Base) {
		low, high := boundsOf(&s.Base.Obstacles[i], domain)
		for axis, side := range domain.Extent() {
			gap := clearCells * domain.CellSize()
			if s.Base.Boundary.Periodic(len(low))[axis] {
				gap = -side // It may go right round.
			}
			c.least, c.most = append(c.least, min(gap-low[axis], 0)/c.stride()), append(c.most, max(side-gap-high[axis], 0)/c.stride())
		}
	}
	return c
}

// boundsOf is for a shape that has been checked.
func boundsOf(shape *scene.Shape, domain scene.Domain) (low, high []float64) {
	low, high, _ = shape.Bounds(domain)
	return low, high
}

func (c *obstacleCenter) Len() int { return len(c.least) }

func (c *obstacleCenter) stride() float64 { return 0.1 * slices.Min(c.Base.Domain.Extent()) }

func (c *obstacleCenter) Ways() (ways []float64) {
	for i := range c.least {
		ways = append(ways, way(c.least[i] > -1e-9, c.most[i] < 1e-9))
	}
	return ways
}

// Grain moves by whole cells, which leaves the outlines cutting the faces just as they did.
func (c *obstacleCenter) Grain(direction []float64) float64 {
	largest := floats.Norm(direction, math.Inf(1))
	for i := range direction {
		direction[i] = math.Round(direction[i] / largest)
	}
	cells := floats.Norm(direction, 2)
	floats.Scale(1/cells, direction)
	return cells * c.Grid.Domain.CellSize() / c.stride()
}

func (c *obstacleCenter) Set(s *scene.Scene, x []float64) {
	dim := s.Domain.Dim()
	for n, i := range freeObstacles(s) {
		offset := make([]float64, dim)
		for axis := range offset {
			k := n*dim + axis
			offset[axis] = c.stride() * min(max(x[k], c.least[k]), c.most[k])
		}
		// Both have been checked.
		if _ = s.Obstacles[i].Move(s.Domain, offset); s.Obstacles[i].Body.Keep != nil {
			_ = s.Obstacles[i].Body.Keep.Move(s.Domain, offset)
		}
	}
}

func (c *obstacleCenter) Gather(s *scene.Scene) Gatherer {
	return gatherBoundary(c.Len(), func(by *sim.BoundaryGradient) (gradient []float64) {
		for _, i := range freeObstacles(s) {
			for axis := range c.Grid.Box {
				sum := 0.0
				for _, pose := range by.Poses[i] {
					sum += pose.Offset[axis]
				}
				gradient = append(gradient, c.stride()*sum)
			}
		}
		return gradient
	})
}

// Outline is what a solve changes of an obstacle's shape.
type Outline struct {
	Cover     *array.Array // nil while it is not painted
	Own, Keep Placement
}

// Placement is where a shape lies.
type Placement struct {
	Center      []float64
	Size, Depth float64
}

func keepOutlines(s *scene.Scene, v *Values) {
	v.Outlines = nil
	for _, i := range freeObstacles(s) {
		o := s.Obstacles[i]
		outline := Outline{Own: Placement{o.Center, o.Size, o.Depth}}
		if !o.Invert && !o.Fill && o.Rotate == nil {
			outline.Cover = o.Values
		}
		if keep := o.Body.Keep; keep != nil {
			outline.Keep = Placement{keep.Center, keep.Size, keep.Depth}
		}
		v.Outlines = append(v.Outlines, outline)
	}
}

func restoreOutlines(s *scene.Scene, v *Values) {
	for n, i := range freeObstacles(s) {
		o, outline := &s.Obstacles[i], v.Outlines[n]
		if outline.Cover != nil && outline.Cover != o.Values {
			repaint(o, outline.Cover)
		}
		o.Center, o.Size, o.Depth = outline.Own.Center, outline.Own.Size, outline.Own.Depth
		if keep := o.Body.Keep; keep != nil {
			keep.Center, keep.Size, keep.Depth = outline.Keep.Center, outline.Keep.Size, outline.Keep.Depth
		}
	}
}

func repaint(o *scene.Shape, cover *array.Array) {
	body := o.Body
	*o = *scene.Painted(cover)
	o.Body = body
}
