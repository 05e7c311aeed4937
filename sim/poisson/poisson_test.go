package poisson

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"backdraft/shaders/gpu"
	"backdraft/shaders/gpu/gputest"
)

// divergence is the norm of a velocity's weighted divergence, found on the host.
func divergence(op operator, velocity *gpu.Field) (norm float64) {
	values, outflow := velocity.Download(), make([]float64, count(op.cells))
	op.eachFace(func(axis int, _ [3]int, above, below int) {
		flux := float64(op.weights[axis][above] * values[above*velocity.Channels()+axis])
		outflow[below] += flux
		outflow[above] -= flux
	})
	for _, v := range outflow {
		norm += v * v
	}
	return math.Sqrt(norm)
}

// iterationsNeeded counts the iterations that cut the divergence of a flow 10⁴ times from a cold start.
// The flow is a smooth swell of the given height, plus noise.
func iterationsNeeded(d *gpu.Device, cells []int, open [][]float32, swell float64) int {
	s, op := New(d, cells, open), finest(cells, open)
	defer s.Close()
	velocity, potential := d.Field(cells, len(cells)), d.Field(cells, 1)
	defer velocity.Release()
	defer potential.Release()
	values, random := make([]float32, velocity.Len()), rand.New(rand.NewPCG(1, 2))
	op.eachFace(func(axis int, at [3]int, cell, _ int) {
		x, y := float64(at[0])/float64(cells[0]), float64(at[1])/float64(cells[1])
		values[cell*velocity.Channels()+axis] = float32(random.NormFloat64() + swell*math.Sin(3*x+5*y))
	})
	before := divergence(op, velocity.Upload(values))
	for s.Limit = 3; s.Limit < 30; s.Limit++ {
		projected, _ := s.Project(velocity, potential.Clear(), 0)
		after := divergence(op, projected)
		projected.Release()
		if after <= 1e-4*before {
			break
		}
	}
	return s.Limit
}

func TestColdStartConvergesOnAnyGrid(t *testing.T) {
	d := gputest.Device(t)
	for _, cells := range [][]int{{8, 8}, {64, 64}, {250, 90}, {8, 301}, {1024, 1024}, {33, 20, 47}, {64, 64, 64}} {
		for _, swell := range []float64{0, 10} {
			n := iterationsNeeded(d, cells, nil, swell)
			t.Logf("%v, swell %v: %d iterations", cells, swell, n)
			if n > 8 {
				t.Errorf("%v took %d iterations, want 8 or fewer", cells, n)
			}
		}
	}
}

func TestObstaclesAtMostDoubleTheIterations(t *testing.T) {
	d := gputest.Device(t)
	cells := []int{128, 128}
	empty := iterationsNeeded(d, cells, nil, 10)
	for name, solid := range map[string]func(x, y float64) bool{
		"disc":          func(x, y float64) bool { return math.Hypot(x-60, y-70) < 20 },
		"sealing wall":  func(x, _ float64) bool { return x == 61 },
		"wall with gap": func(x, y float64) bool { return x == 61 && math.Abs(y-40) > 4 },
		"slanted wall":  func(x, y float64) bool { return x == y+7 },
		"pocket":        func(x, y float64) bool { return math.Abs(math.Hypot(x-60, y-70)-20) < 0.8 },
	} {
		op := finest(cells, nil)
		op.eachFace(func(axis int, _ [3]int, above, below int) {
			if solid(float64(above%128), float64(above/128)) || solid(float64(below%128), float64(below/128)) {
				op.weights[axis][above] = 0
			}
		})
		n := iterationsNeeded(d, cells, op.weights, 10)
		t.Logf("%s: %d iterations, against %d", name, n, empty)
		if n > 2*empty {
			t.Errorf("%s took %d iterations, and the empty box %d", name, n, empty)
		}
	}
}

func TestSolveMatchesAnEigenfunction(t *testing.T) {
	d := gputest.Device(t)
	cells := []int{50, 21}
	s := New(d, cells, nil)
	defer s.Close()
	mode := make([]float32, count(cells))
	for i := range mode {
		mode[i] = float32(math.Cos(2 * math.Pi * (float64(i%50) + 0.5) / 50))
	}
	source := d.Field(cells, 1).Upload(mode)
	potential := s.Solve(source, 1e-5)
	got, eigenvalue := potential.Download(), 2-2*math.Cos(2*math.Pi/50)
	for i := range got {
		if miss := float64(got[i]-got[0])*eigenvalue - float64(mode[i]-mode[0]); !(math.Abs(miss) <= 1e-4) {
			t.Fatalf("cell %d is off by %g", i, miss)
		}
	}
	source.Release()
	potential.Release()
}

func TestAnEmptyBoxNeedsNoStoredWeights(t *testing.T) {
	d := gputest.Device(t)
	for _, cells := range [][]int{{64, 64}, {101, 37}, {9, 301}, {33, 20, 47}} {
		values, random := make([]float32, count(cells)), rand.New(rand.NewPCG(1, 2))
		for i := range values {
			values[i] = float32(random.NormFloat64())
		}
		residual := d.Field(cells, 1).Upload(values)
		cycled := func(open [][]float32) []float32 {
			s := New(d, cells, open)
			defer s.Close()
			s.Limit = 1 // The first step is a multiple of one V-cycle's result.
			result := s.Solve(residual, 0)
			defer result.Release()
			return result.Download()
		}
		worked, stored := cycled(nil), cycled(finest(cells, nil).weights)
		residual.Release()
		size := float64(slices.Max(stored) - slices.Min(stored))
		for i := range stored {
			if !(math.Abs(float64(worked[i]-stored[i])) < 1e-4*size) {
				t.Fatalf("%v: cell %d is %g, and %g with stored weights", cells, i, worked[i], stored[i])
			}
		}
	}
}
