package poisson

import (
	"gonum.org/v1/gonum/mat"

	"backdraft/shaders/gpu"
)

// bottomCells is the most cells of the level that is solved exactly.
const bottomCells = 150

// shape is enough to work out a level's weights in an empty box.
type shape struct {
	cells     []int
	extent    []float64 // of the box in these cells, the last of which may be cut short
	stiffness float64   // the weight of a whole face
}

// operator is one level's face weights on the host, as weights[axis][cell].
type operator struct {
	shape
	weights    [][]float32
	obstructed bool
}

func count(cells []int) int {
	n := 1
	for _, side := range cells {
		n *= side
	}
	return n
}

func newOperator(cells []int) operator {
	op := operator{shape: shape{cells: cells}}
	for range cells {
		op.weights = append(op.weights, make([]float32, count(cells)))
	}
	return op
}

// eachFace visits every face that is not on a wall, with the place and index of the cell above it
// and the index of the cell below.
func (op operator) eachFace(visit func(axis int, at [3]int, above, below int)) {
	var at [3]int
	for cell := range count(op.cells) {
		stride := 1
		for axis, n := range op.cells {
			if at[axis] > 0 {
				visit(axis, at, cell, cell-stride)
			}
			stride *= n
		}
		for axis, n := range op.cells {
			if at[axis]++; at[axis] < n {
				break
			}
			at[axis] = 0
		}
	}
}

func finest(cells []int, open [][]float32) operator {
	op := newOperator(cells)
	op.obstructed, op.stiffness = open != nil, 1
	for _, n := range cells {
		op.extent = append(op.extent, float64(n))
	}
	op.eachFace(func(axis int, _ [3]int, cell, _ int) {
		op.weights[axis][cell] = 1
		if open != nil {
			op.weights[axis][cell] = open[axis][cell]
		}
	})
	return op
}

func (op operator) upload(d *gpu.Device) level {
	l := level{shape: op.shape}
	if !op.obstructed {
		return l
	}
	l.weights, l.inverseDiagonal = d.Field(op.cells, len(op.cells)), d.Field(op.cells, 1)
	packed, diagonal := make([]float32, l.weights.Len()), make([]float32, count(op.cells))
	op.eachFace(func(axis int, _ [3]int, above, below int) {
		w := op.weights[axis][above]
		packed[above*l.weights.Channels()+axis] = w
		diagonal[above] += w
		diagonal[below] += w
	})
	for i, sum := range diagonal {
		if sum > 0 {
			diagonal[i] = 1 / sum
		}
	}
	l.weights.Upload(packed)
	l.inverseDiagonal.Upload(diagonal)
	return l
}

// inverse returns the pseudo-inverse. The box and each sealed pocket leave a constant free, which it drops.
func (op operator) inverse() []float32 {
	n := count(op.cells)
	matrix := mat.NewSymDense(n, nil)
	op.eachFace(func(axis int, _ [3]int, above, below int) {
		w := float64(op.weights[axis][above])
		matrix.SetSym(above, below, -w)
		matrix.SetSym(above, above, matrix.At(above, above)+w)
		matrix.SetSym(below, below, matrix.At(below, below)+w)
	})
	var eigen mat.EigenSym
	var vectors, product mat.Dense
	eigen.Factorize(matrix, true)
	eigen.VectorsTo(&vectors)
	values, scaled := eigen.Values(nil), mat.NewDense(n, n, nil)
	scaled.Apply(func(_, mode int, v float64) float64 {
		if values[mode] <= 1e-10*values[n-1] {
			return 0
		}
		return v / values[mode]
	}, &vectors)
	product.Mul(scaled, vectors.T())
	inverse := make([]float32, n*n)
	for i, v := range product.RawMatrix().Data {
		inverse[i] = float32(v)
	}
	return inverse
}
