package scene

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"backdraft/assets/array"
)

// mostMoments is how many drawings at most stand for a source that moves.
const mostMoments = 16

// Moves reports whether the source has a path, or plays a sequence.
func (s Source) Moves() bool { return len(s.Path) > 0 || s.Shape.Moves() }

// Blows reports whether the source drives the fluid inside it.
func (s Source) Blows() bool { return s.Velocity != nil || s.Inherit != 0 }

// ShapeAt returns the source's shape at a time in seconds: the frame that it shows then, where its path has it.
func (s Source) ShapeAt(d Domain, time float64) (*Shape, error) {
	shape := s.Shape.At(max(time-s.Start, 0))
	if len(s.Path) == 0 {
		return shape, nil
	}
	return shape.posed(d, Body{Path: s.Path}.At(time, d.Dim()), s.Axis)
}

// SourceOn returns a source's mean cover of some cells while it is on between two times, and its emission at a rate of 1, as EmissionOn does.
// It is drawn once for each cell that it moves by, so that a fast source leaves a line and not beads. The caller owns the results.
func (s *Scene) SourceOn(index int, from, to float64, cells []int) (cover, emission *array.Array, err error) {
	source := s.Sources[index]
	from, to = source.On(from, to)
	moments := min(max(math.Ceil(source.travel(s.Domain, from, to)*float64(cells[0])/s.Domain.Width-1e-9), 1), mostMoments)
	for moment := 0.5; moment < moments; moment++ {
		shape, err := source.ShapeAt(s.Domain, from+(to-from)*moment/moments)
		var drawn *array.Array
		if err == nil {
			drawn, err = s.CoverOn(shape, cells)
		}
		if err != nil {
			return nil, nil, s.at(entry("source", index), err)
		}
		if cover == nil {
			cover = array.New(drawn.Shape...)
		}
		for i, v := range drawn.Data {
			cover.Data[i] += v / float32(moments)
		}
	}
	if s.Channels() == 1 {
		return cover, cover.Clone(), nil
	}
	return cover, tinted(cover, cells, source.Color()), nil
}

// travel is about how far any part of the source moves along its path between two times.
func (s Source) travel(d Domain, from, to float64) (length float64) {
	low, high, err := s.Shape.Bounds(d)
	if err != nil || len(s.Path) < 2 {
		return 0 // Drawing it reports the error.
	}
	path := Body{Path: s.Path}
	last := path.At(from, d.Dim())
	reach := func(time float64) {
		next := path.At(time, d.Dim())
		length += floats.Distance(last.Offset, next.Offset, 2) + math.Abs(next.Angle-last.Angle)*math.Pi/180*floats.Distance(low, high, 2)/2
		last = next
	}
	for _, pose := range s.Path {
		if pose.Time > from && pose.Time < to {
			reach(pose.Time)
		}
	}
	reach(to)
	return length
}

// Blowing is the velocity that a source drives the fluid toward: Velocity + Spin × (x − Center), in world units and radians.
type Blowing struct{ Velocity, Spin, Center r3.Vec }

// Blowing is the mean while the source is on between two times.
func (s Source) Blowing(d Domain, from, to float64) (flow Blowing, err error) {
	from, to = s.On(from, to)
	flow.Velocity = asVector(s.VelocityCurve.Vector(from, to, s.Velocity))
	if s.Inherit == 0 || to == from {
		return flow, nil
	}
	path, gain := Body{Path: s.Path}, s.InheritCurve.Number(from, to, s.Inherit)/(to-from)
	first, last := path.At(from, d.Dim()), path.At(to, d.Dim())
	flow.Velocity = r3.Add(flow.Velocity, r3.Scale(gain, r3.Sub(asVector(last.Offset), asVector(first.Offset))))
	if first.Angle == last.Angle {
		return flow, nil
	}
	axis := r3.Vec{Z: 1}
	if s.Axis != nil {
		axis = r3.Unit(asVector(s.Axis))
	}
	flow.Spin = r3.Scale(gain*(last.Angle-first.Angle)*math.Pi/180, axis)
	flow.Center, err = s.Shape.Frame(0).centroid(d)
	flow.Center = r3.Add(flow.Center, asVector(path.At((from+to)/2, d.Dim()).Offset))
	return flow, err
}
