package render

import (
	"math"
	"slices"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/assets/array"
	"backdraft/sim/scene"
)

func domain(width float64, cells ...int) scene.Domain {
	return scene.Domain{Cells: cells, Width: width}
}

// sampled evaluates a function at the cell centres.
func sampled(d scene.Domain, f func(x, y, z float64) []float64) *array.Array {
	a := array.OnCells(d.Cells, len(f(0, 0, 0)))
	g := gridOf(a, d.Dim())
	for i := range g.count() {
		at := func(n int) float64 { return (float64(n) + 0.5) * d.CellSize() }
		for channel, v := range f(at(i%g.cells[0]), at(i/g.cells[0]%g.cells[1]), at(i/g.cells[0]/g.cells[1])) {
			a.Data[i*g.channels+channel] = float32(v)
		}
	}
	return a
}

func scalar(d scene.Domain, f func(x, y, z float64) float64) *array.Array {
	return sampled(d, func(x, y, z float64) []float64 { return []float64{f(x, y, z)} })
}

func staggered(d scene.Domain, f func(x, y, z float64) []float64) array.Faces {
	faces := array.OnFaces(d.Cells)
	for axis, component := range faces {
		g := gridOf(component, d.Dim())
		for i := range g.data {
			at := [3]float64{float64(i%g.cells[0]) + 0.5, float64(i/g.cells[0]%g.cells[1]) + 0.5, float64(i/g.cells[0]/g.cells[1]) + 0.5}
			at[axis] -= 0.5
			g.data[i] = float32(f(at[0]*d.CellSize(), at[1]*d.CellSize(), at[2]*d.CellSize())[axis])
		}
	}
	return faces
}

func near[T float32 | float64](a, b []T, tolerance float64) bool {
	return slices.EqualFunc(a, b, func(x, y T) bool { return math.Abs(float64(x-y)) <= tolerance })
}

func TestLinearFieldsAreReadExactly(t *testing.T) {
	for _, d := range []scene.Domain{domain(2, 13, 9), domain(2, 13, 9, 11)} {
		linear := func(x, y, z float64) []float64 {
			if d.Dim() == 2 {
				return []float64{x + 2*y, 3*x - y}
			}
			return []float64{x + 2*y - z, 3*x - y + z, x + y + 5*z}
		}
		onFaces := solve.Frame{Field: solve.Velocity, Faces: staggered(d, linear)}
		want := sampled(d, linear)
		if got := Centered(onFaces); !slices.Equal(got.Shape, want.Shape) || !near(got.Data, want.Data, 1e-5) {
			t.Errorf("%dD: the faces' means are not the values at the centres", d.Dim())
		}
		point := []float64{1.23, 0.47, 0.9}
		for _, f := range []solve.Frame{onFaces, {Field: solve.FlowMap, Cells: want}} {
			if got := Probe(d, f, point[:d.Dim()]); !near(got, linear(point[0], point[1], point[2]), 1e-5) {
				t.Errorf("%dD: the probe of %s reads %v", d.Dim(), f.Field, got)
			}
			for _, x := range []float64{-0.01, 2.01, math.NaN()} {
				if got := Probe(d, f, []float64{x, 0.5, 0.5}); got != nil {
					t.Errorf("a probe at x = %g reads %v", x, got)
				}
			}
		}
	}
}

func TestAutoRange(t *testing.T) {
	d := domain(1, 40, 40)
	flat := func(v float64) *array.Array { return scalar(d, func(_, _, _ float64) float64 { return v }) }
	spiked, spoiled := flat(1), flat(2)
	spiked.Data[7] = 20
	spoiled.Data[0], spoiled.Data[1] = float32(math.NaN()), float32(math.Inf(1))
	for name, c := range map[string]struct {
		frame solve.Frame
		want  Range
	}{
		"signed is even":       {solve.Frame{Field: solve.Pressure, Cells: flat(-3)}, Range{-3, 3}},
		"a vector's length":    {solve.Frame{Field: solve.Wind, Faces: staggered(d, func(_, _, _ float64) []float64 { return []float64{3, -4} })}, Range{0, 5}},
		"stretch starts at 1":  {solve.Frame{Field: solve.Stretch, Cells: flat(2.5)}, Range{1, 2.5}},
		"smoke may overshoot":  {solve.Frame{Field: solve.Smoke, Cells: flat(1.1)}, Range{0, 1}},
		"smoke in other units": {solve.Frame{Field: solve.Smoke, Cells: flat(255)}, Range{0, 255}},
		"a spike":              {solve.Frame{Field: solve.Pressure, Cells: spiked}, Range{-1.65, 1.65}},
		"NaN and infinity":     {solve.Frame{Field: solve.Pressure, Cells: spoiled}, Range{-2, 2}},
		"nothing":              {solve.Frame{Field: solve.Pressure, Cells: flat(0)}, Range{}},
		"no frame":             {solve.Frame{}, Range{}},
		"a shifted map":        {solve.Frame{Field: solve.FlowMap, Cells: sampled(d, func(x, y, _ float64) []float64 { return []float64{x + 0.3, y - 0.4} })}, Range{0, 0.5}},
		"an unmoved map":       {solve.Frame{Field: solve.FlowMap, Cells: sampled(d, func(x, y, _ float64) []float64 { return []float64{x + 1e-7, y} })}, Range{}},
	} {
		if got := AutoRange(d, c.frame); !near([]float64{got.Low, got.High}, []float64{c.want.Low, c.want.High}, 1e-5) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	if got := (Range{}).Union(Range{1, 2}).Union(Range{}).Union(Range{1, 3}); got != (Range{1, 3}) {
		t.Errorf("the union is %v", got)
	}
}

func TestEachFieldIsDescribedOnce(t *testing.T) {
	want := []solve.Field{
		solve.Smoke, solve.Velocity, solve.Vorticity, solve.Pressure, solve.Wind, solve.FlowMap, solve.Stretch,
		solve.Target, solve.Solid, solve.Unexplained, solve.AdjointVelocity, solve.AdjointVorticity, solve.AdjointSmoke,
		solve.Temperature,
	}
	for dim, curl := range map[int]Kind{2: Signed, 3: Vector} {
		if len(Fields(dim)) != len(want) {
			t.Errorf("%dD has %d fields", dim, len(Fields(dim)))
		}
		for _, field := range want {
			if info, ok := Describe(field, dim); !ok || info.Label == "" || (info.Colormap == nil) != (info.Kind == Density) {
				t.Errorf("%s is described as %+v", field, info)
			}
		}
		if info, _ := Describe(solve.Vorticity, dim); info.Kind != curl {
			t.Errorf("vorticity in %dD is of kind %d", dim, info.Kind)
		}
	}
}
