package sim_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"backdraft/assets/array"
	"backdraft/shaders/gpu"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func box(steps int, dt float64, cells ...int) *scene.Scene {
	s := scene.New(cells...)
	s.Domain.Steps, s.Domain.Dt = steps, dt
	return s
}

// described makes a scene from settings, which may be joined by "; ".
func described(t *testing.T, settings ...string) *scene.Scene {
	t.Helper()
	empty := fstest.MapFS{"s.toml": {Data: []byte("[domain]\ncells = [8, 8]\n")}}
	s, err := scene.LoadFS(empty, "s.toml", strings.Split(strings.Join(settings, "; "), "; ")...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// stirred is a disc of smoke between three vortices.
func stirred(steps int, dt float64, cells ...int) *scene.Scene {
	s := box(steps, dt, cells...)
	s.Smoke = scene.BallShape([]float64{0.45, 0.45}, 0.16)
	s.Vortices = []scene.Vortex{
		{Center: []float64{0.35, 0.55}, Strength: 0.03, Radius: 0.12},
		{Center: []float64{0.4, 0.28}, Strength: -0.025, Radius: 0.12},
		{Center: []float64{0.72, 0.5}, Strength: 0.015, Radius: 0.1},
	}
	return s
}

// running is a flow and its grid, which last until the test ends.
type running struct {
	*sim.Flow
	grid  *sim.Grid
	scene *scene.Scene
}

func start(t *testing.T, d *gpu.Device, s *scene.Scene) running {
	t.Helper()
	if err := s.Check(); err != nil {
		t.Fatal(err)
	}
	g := sim.NewGrid(d, s.Domain, must(sim.SolidCells(s, s.Domain.Cells)))
	t.Cleanup(g.Close)
	flow := must(sim.NewFlow(g, s))
	t.Cleanup(flow.Close)
	return running{flow, g, s}
}

func (r running) finish() running {
	for r.At() < r.grid.Domain.Steps {
		r.Step()
	}
	return r
}

// velocity is in cells a step.
func (r running) velocity() lattice.Vectors { return r.grid.Take(r.Velocity()) }

func (r running) smoke() *array.Array {
	field := r.Smoke()
	defer field.Release()
	return r.grid.DownloadCells(field)
}

// centre is a cell's, in world units.
func (r running) centre(at [3]int) (x [3]float64) {
	for axis := range r.grid.Box {
		x[axis] = (float64(at[axis]) + 0.5) * r.grid.Domain.CellSize()
	}
	return x
}

// tabulate returns a function of the place at each cell's centre.
func (r running) tabulate(f func(x [3]float64) float64) (values []float32) {
	for _, at := range r.grid.Box.All() {
		values = append(values, float32(f(r.centre(at))))
	}
	return values
}

// facesOf samples a velocity in the layout of the files.
func facesOf(d scene.Domain, velocity func(axis int, x [3]float64) float64) array.Faces {
	faces, h := array.OnFaces(d.Cells), d.CellSize()
	for axis, component := range faces {
		counts := lattice.Box(slices.Clone(d.Cells))
		counts[axis]++
		for face, at := range counts.All() {
			x := lattice.FacePlace(at, axis)
			component.Data[face] = float32(velocity(axis, [3]float64{h * x[0], h * x[1], h * x[2]}))
		}
	}
	return faces
}

func velocityOf(d scene.Domain, velocity func(axis int, x [3]float64) float64) *scene.Velocity {
	return &scene.Velocity{Faces: facesOf(d, velocity)}
}

// divergence is the norm of each cell's net outflow, over the norm of the faces' values.
func divergence(cells lattice.Box, faces array.Faces) float64 {
	outflow, norm := make([]float32, cells.Count()), 0.0
	for axis, component := range faces {
		counts := slices.Clone(cells)
		counts[axis]++
		for cell, at := range cells.All() {
			face := at[0] + counts[0]*(at[1]+counts[1]*at[2])
			outflow[cell] += component.Data[face+counts.Stride(axis)] - component.Data[face]
		}
		norm += lattice.Dot(component.Data, component.Data)
	}
	return math.Sqrt(lattice.Dot(outflow, outflow) / norm)
}

// gap is |got − want| / |want|.
func gap(got, want []float32) float64 {
	miss := slices.Clone(got)
	lattice.AddScaled(miss, -1, want)
	return math.Sqrt(lattice.Dot(miss, miss) / lattice.Dot(want, want))
}

func fieldGap(got, want lattice.Vectors) float64 {
	return gap(slices.Concat(got...), slices.Concat(want...))
}

// atMost fails on a figure past its limit, and on one that is not a number.
func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if t.Logf("%s: %.3g", what, got); !(got <= limit) {
		t.Errorf("%s is %.3g, want at most %.3g", what, got, limit)
	}
}
