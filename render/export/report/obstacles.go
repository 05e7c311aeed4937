package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Obstacle sums up the force on one, from FromStep to the last step. With no stream, only its Force is defined.
type Obstacle struct {
	FromStep int      `json:"from_step"`
	Force    []Figure `json:"force"` // the mean
	// The coefficients are forces over ½ Speed² × Area. The swing is half of the lift's range.
	Drag      Figure `json:"drag_coefficient"`
	Lift      Figure `json:"lift_coefficient"`
	LiftSwing Figure `json:"lift_swing"`
	Strouhal  Figure `json:"strouhal"` // the lift's frequency × Length / Speed
	Speed     Figure `json:"speed"`    // of the fastest inflow
	Length    Figure `json:"length"`   // the longest side in x and y, before it is turned
	Area      Figure `json:"area"`     // in 2D the Length, and in 3D what the stream meets
}

// obstaclesOf takes forces shaped [steps + 1, obstacles, axes], or nil. It leaves out the first half, in which the flow settles.
func obstaclesOf(s *scene.Scene, forces *array.Array) (all []Obstacle) {
	if forces == nil || len(s.Obstacles) != forces.Shape[1] {
		return nil
	}
	steps, dim := forces.Shape[0], forces.Shape[2]
	from := steps / 2
	stream := streamOf(s, float64(from)*s.Domain.Dt, float64(steps-1)*s.Domain.Dt)
	speed := floats.Norm(stream, 2)
	for i := range s.Obstacles {
		mean, drags, lifts := make([]float64, dim), []float64{}, []float64{}
		for step := from; step < steps; step++ {
			force := make([]float64, dim)
			for axis := range force {
				force[axis] = float64(forces.Data[(step*len(s.Obstacles)+i)*dim+axis])
			}
			floats.AddScaled(mean, 1/float64(steps-from), force)
			drags, lifts = append(drags, floats.Dot(force, stream)/speed), append(lifts, liftOf(force, stream))
		}
		length, area := sizeOf(s, s.Obstacles[i], stream)
		unit := speed * speed * area / 2
		all = append(all, Obstacle{
			FromStep: from, Force: figures(mean), Speed: Figure(speed), Length: Figure(length), Area: Figure(area),
			Drag: Figure(stat.Mean(drags, nil) / unit), Lift: Figure(stat.Mean(lifts, nil) / unit),
			LiftSwing: Figure((slices.Max(lifts) - slices.Min(lifts)) / 2 / unit),
			Strouhal:  Figure(length / speed / (period(lifts, 1e-3*unit) * s.Domain.Dt)),
		})
	}
	return all
}

// streamOf is the mean velocity of the fastest inflow between two times, or zero.
func streamOf(s *scene.Scene, from, to float64) []float64 {
	stream := make([]float64, s.Domain.Dim())
	for i := range 2 * len(stream) {
		side := s.Boundary.Side(i/2, i%2 == 1)
		if v := side.VelocityCurve.Vector(from, to, side.Velocity); side.Kind == scene.Inflow && floats.Norm(v, 2) > floats.Norm(stream, 2) {
			stream = v
		}
	}
	return stream
}

// liftOf is the part of a force across the stream in the plane of x and y, and upward.
func liftOf(force, stream []float64) float64 {
	return (force[1]*stream[0] - force[0]*stream[1]) / math.Copysign(math.Hypot(stream[0], stream[1]), stream[0])
}

func sizeOf(s *scene.Scene, shape scene.Shape, stream []float64) (length, area float64) {
	d := s.Domain
	cover, coverErr := s.CoverOn(&shape, d.Cells)
	shape.Rotate = nil
	low, high, err := shape.Bounds(d)
	if err != nil || coverErr != nil {
		return math.NaN(), math.NaN()
	}
	length = max(high[0]-low[0], high[1]-low[1])
	if d.Dim() == 2 {
		return length, length
	}
	if shape.Ball != nil {
		return length, math.Pi * length * length / 4
	}
	// Its shadow along the axis that is nearest to the stream.
	along, box := floats.MaxIdx(floats.MulTo(make([]float64, 3), stream, stream)), lattice.Box(d.Cells)
	shadow := array.OnCells(box, 1)
	for cell, at := range box.All() {
		first := cell - at[along]*box.Stride(along)
		shadow.Data[first] = max(shadow.Data[first], cover.Data[cell])
	}
	return length, shadow.Sum() * d.CellSize() * d.CellSize()
}

// period is the mean count of steps between a signal's rises through its mean. It is NaN unless it swings by some least amount twice over.
func period(signal []float64, least float64) float64 {
	mean := stat.Mean(signal, nil)
	// A rise counts only after a real fall, so that ripples make none.
	trough := mean - max(least, (mean-slices.Min(signal))/4)
	var rises []float64
	fallen := false
	for i, value := range signal {
		if fallen && value >= mean {
			rises, fallen = append(rises, float64(i)-(value-mean)/(value-signal[i-1])), false
		}
		fallen = fallen || value < trough
	}
	if len(rises) < 3 {
		return math.NaN()
	}
	return (rises[len(rises)-1] - rises[0]) / float64(len(rises)-1)
}
