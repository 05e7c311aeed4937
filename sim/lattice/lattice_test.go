package lattice

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func noise(random *rand.Rand, count int) []float32 {
	values := make([]float32, count)
	for i := range values {
		values[i] = float32(random.NormFloat64())
	}
	return values
}

func noises(random *rand.Rand, arrays, count int) [][]float32 {
	return slices.Collect(slices.Chunk(noise(random, arrays*count), count))
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %g, want %g", what, got, want)
	}
}

func TestBoxCountsWithXFastest(t *testing.T) {
	for _, box := range []Box{{3, 2}, {4, 3, 2}} {
		seen := 0
		for index, at := range box.All() {
			if index != seen || index != at[0]+box[0]*(at[1]+box[1]*at[2]) {
				t.Fatalf("%v: cell %d has the index %d and the place %v", box, seen, index, at)
			}
			seen++
		}
		near(t, "the count", float64(seen), float64(box.Count()), 0)
	}
	if got := (Box{100, 30, 8}).Scaled(0.25, 4); !slices.Equal(got, Box{25, 8, 4}) {
		t.Errorf("scaled to %v", got)
	}
	near(t, "the largest magnitude", Vectors{{1, -2}, {-7, 3}}.Largest(), 7, 0)
}

func TestCurlAndCrossOfARigidTurn(t *testing.T) {
	box, turn := Box{6, 5, 7}, [3]float64{1, -2, 3}
	cross := func(a, b [3]float64, axis int) float64 {
		i, j := (axis+1)%3, (axis+2)%3
		return a[i]*b[j] - a[j]*b[i]
	}
	field := box.Vectors()
	for axis := range field {
		for cell, at := range box.All() {
			field[axis][cell] = float32(cross(turn, FacePlace(at, axis), axis))
		}
	}
	spin, inner := box.Curl(field), [3]int{2, 2, 3}
	cell := inner[0] + box.Stride(1)*inner[1] + box.Stride(2)*inner[2]
	for axis, product := range box.Cross(spin, field) {
		near(t, "the curl", float64(spin[axis][cell]), 2*turn[axis], 1e-5)
		x := FacePlace(inner, axis)
		velocity := [3]float64{cross(turn, x, 0), cross(turn, x, 1), cross(turn, x, 2)}
		near(t, "curl × velocity", float64(product[cell]), 2*cross(turn, velocity, axis), 1e-4)
	}
}

func TestCurlTransposeIsTheAdjointAndHasNoDivergence(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, box := range []Box{{7, 5}, {4, 6, 5}} {
		field, spin := Vectors(noises(random, len(box), box.Count())), noises(random, len(box.Planes()), box.Count())
		made := box.CurlTranspose(spin)
		near(t, "the transposed product", made.Dot(field), Vectors(spin).Dot(Vectors(box.Curl(field))), 1e-4)
		for cell, at := range box.All() {
			outflow := float32(0)
			for axis, n := range box {
				if at[axis] == 0 {
					near(t, "the flow through a wall", float64(made[axis][cell]), 0, 0)
				}
				if outflow -= made[axis][cell]; at[axis]+1 < n {
					outflow += made[axis][cell+box.Stride(axis)]
				}
			}
			near(t, "a cell's outflow", float64(outflow), 0, 1e-5)
		}
	}
}

func TestSeparableIsTheProductOfItsMatrices(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	entry := func(row, column int) float64 {
		if row == 1 || max(row-column, column-row) > 3 {
			return 0
		}
		return math.Sin(float64(1 + 3*row + 7*column))
	}
	for _, boxes := range [][2]Box{{{5, 4}, {30, 7}}, {{27, 4, 5}, {3, 6, 2}}} {
		from, to := boxes[0], boxes[1]
		var s Separable
		for axis := range from {
			s = append(s, NewMatrix(to[axis], from[axis], entry))
		}
		x, y := noise(random, from.Count()), noise(random, to.Count())
		got := s.Apply(x)
		for row, there := range to.All() {
			want := 0.0
			for column, here := range from.All() {
				term := float64(x[column])
				for axis := range from {
					term *= entry(there[axis], here[axis])
				}
				want += term
			}
			near(t, "a value", float64(got[row]), want, 1e-4)
		}
		near(t, "the transposed product", Dot(s.Transpose().Apply(y), x), Dot(y, got), 1e-4)
	}
}

func TestLeastSquaresRecoversTheInput(t *testing.T) {
	bell := func(row, column int) float64 { return math.Exp(-math.Pow(float64(row)/4-float64(column), 2)) }
	s, x := Separable{NewMatrix(20, 5, bell), NewMatrix(12, 3, bell)}, noise(rand.New(rand.NewPCG(3, 1)), 15)
	for i, got := range s.LeastSquares(1e-4).Apply(s.Apply(x)) {
		near(t, "an input", float64(got), float64(x[i]), 1e-4)
	}
}

func TestBlurKeepsTheSumAndHasItsDeviation(t *testing.T) {
	box := Box{41, 9}
	for _, deviation := range []float64{0, 2, 3, 20} {
		spike := make([]float32, box.Count())
		spike[20] = 1
		var sum, variance float64
		for cell, v := range Blur(box, deviation).Apply(spike) {
			sum, variance = sum+float64(v), variance+float64(v)*math.Pow(float64(cell%41-20), 2)
		}
		if near(t, "the sum", sum, 1, 1e-5); deviation < 20 {
			near(t, "the deviation", math.Sqrt(variance), deviation, 0.01*deviation)
		}
	}
}
