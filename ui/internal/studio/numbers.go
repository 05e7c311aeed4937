package studio

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim/scene"
	"backdraft/ui/internal/document"
)

// Numbers says what kind of flow a scene is, and how well its steps resolve it. One that is unknown is 0.
type Numbers struct {
	Reynolds      float64 // infinite with no viscosity
	Speed, Length float64 // that it is made of
	Courant       float64 // the most cells crossed in a step
	Measured      bool    // Courant is a replay's, and not that of Speed alone
}

// Numbers takes the speed of the fastest side, or else of the fastest obstacle, or else of the fastest fluid.
// The length is the first obstacle's width across the stream, or else the box's shortest side.
func (s *Studio) Numbers() (n Numbers) {
	now := s.Scene()
	d, fastest := now.Domain, 0.0
	for _, obstacle := range now.Obstacles {
		for i := 1; i < len(obstacle.Body.Path); i++ {
			from, to := obstacle.Body.Path[i-1].Time, obstacle.Body.Path[i].Time
			fastest = max(fastest, floats.Distance(obstacle.Body.At(from, d.Dim()).Offset, obstacle.Body.At(to, d.Dim()).Offset, 2)/(to-from))
		}
	}
	n.Speed = cmp.Or(floats.Norm(document.Stream(now), 2), fastest)
	n.Courant = n.Speed * d.Dt / d.CellSize()
	if summary, _ := s.Summary(); summary != nil {
		n.Courant, n.Measured = summary.Courant, true
		n.Speed = cmp.Or(n.Speed, n.Courant*d.CellSize()/d.Dt)
	}
	n.Length = cmp.Or(s.Sketch.Width, slices.Min(d.Extent()))
	if n.Speed > 0 {
		n.Reynolds = n.Speed * n.Length / math.Abs(d.Viscosity)
	}
	return n
}

// widthAcross is the longest side of the first obstacle's box that does not lie along the stream, or 0.
func widthAcross(s *scene.Scene, first Layer) (width float64) {
	if first.Low == nil {
		return 0
	}
	low, high, err := s.Obstacles[0].Bounds(s.Domain)
	if err != nil || s.Obstacles[0].File != "" || s.Obstacles[0].Values != nil { // Its box may have empty margins.
		low, high = first.Low, first.High
	}
	stream := document.Stream(s)
	for axis := range low {
		if stream == nil || math.Abs(stream[axis]) < floats.Norm(stream, math.Inf(1)) {
			width = max(width, high[axis]-low[axis])
		}
	}
	return width
}

// ForceSeries is the fluid's force on one obstacle at each step of the latest replay, one list for each axis.
func (s *Studio) ForceSeries(obstacle int) (axes [][]float64) {
	summary, _ := s.Summary()
	if summary == nil || summary.Forces == nil || obstacle >= summary.Forces.Shape[1] {
		return nil
	}
	shape := summary.Forces.Shape
	axes = make([][]float64, shape[2])
	for step := range shape[0] {
		for axis := range axes {
			axes[axis] = append(axes[axis], float64(summary.Forces.Data[(step*shape[1]+obstacle)*shape[2]+axis]))
		}
	}
	return axes
}
