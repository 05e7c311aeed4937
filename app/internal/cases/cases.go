// Package cases holds flows with exact or published answers, and measures the solver against them.
package cases

import (
	"context"
	"fmt"
	"math"
	"testing/fstest"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Case is one flow, at one size.
type Case struct {
	Name, Grid string
	Run        func(context.Context, *gpu.Device) ([]Figure, error)
}

// Figure is a measured value beside the right one. Where that is zero, the value is itself a relative error.
type Figure struct {
	Name           string
	Measured, Want float64
}

// Error is the figure's relative error.
func (f Figure) Error() float64 {
	if f.Want == 0 {
		return math.Abs(f.Measured)
	}
	return math.Abs(f.Measured/f.Want - 1)
}

func sceneOf(format string, args ...any) (*scene.Scene, error) {
	return scene.LoadFS(fstest.MapFS{"scene.toml": {Data: fmt.Appendf(nil, format, args...)}}, "scene.toml")
}

// ending is how a scene's flow ends.
type ending struct {
	*solve.Summary
	velocity array.Faces
	pressure *array.Array
}

func run(ctx context.Context, d *gpu.Device, s *scene.Scene) (end ending, err error) {
	end.Summary, err = solve.Replay(ctx, d, s, solve.ReplayOptions{
		Fields: []solve.Field{solve.Velocity, solve.Pressure},
		Want:   func(step int) bool { return step == s.Domain.Steps },
		Emit: func(f solve.Frame) error {
			if f.Field == solve.Velocity {
				end.velocity = f.Faces
			} else {
				end.pressure = f.Cells
			}
			return nil
		},
	})
	return end, err
}

// force lists one component of that on the first obstacle, by step.
func (e ending) force(axis int) (series []float64) {
	shape := e.Forces.Shape
	for step := range shape[0] {
		series = append(series, float64(e.Forces.Data[step*shape[1]*shape[2]+axis]))
	}
	return series
}

// field is a velocity in closed form: one component at a place.
type field func(axis int, x [3]float64) float64

func eachFace(d scene.Domain, visit func(axis, face int, x [3]float64)) {
	for axis := range d.Cells {
		box := lattice.Box(d.Cells).Scaled(1, 1)
		box[axis]++
		for face, at := range box.All() {
			x, h := lattice.FacePlace(at, axis), d.CellSize()
			visit(axis, face, [3]float64{h * x[0], h * x[1], h * x[2]})
		}
	}
}

func (f field) start(s *scene.Scene) {
	s.Velocity = &scene.Velocity{Faces: array.OnFaces(s.Domain.Cells)}
	eachFace(s.Domain, func(axis, face int, x [3]float64) { s.Velocity.Faces[axis].Data[face] = float32(f(axis, x)) })
}

// largestGap is between a velocity and the field, where that is a number.
func (f field) largestGap(d scene.Domain, velocity array.Faces) (gap float64) {
	eachFace(d, func(axis, face int, x [3]float64) {
		if want := f(axis, x); !math.IsNaN(want) {
			gap = max(gap, math.Abs(float64(velocity[axis].Data[face])-want))
		}
	})
	return gap
}
