package poisson

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"backdraft/shaders/gpu"

	"backdraft/sim/lattice"
)

// bottomCells is the most cells of the level that is solved exactly.
const bottomCells = 150

// shape is enough to work out a level's weights in an empty box.
type shape struct {
	cells     []int
	stiffness float64 // the weight of a whole face
}

// operator is one level's face weights on the host, as weights[axis][cell].
type operator struct {
	shape
	weights    [][]float32 // on a periodic axis, the first face is the seam that joins its two ends
	leaks      []float32   // the weight of each cell's faces on open sides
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
	op := operator{shape: shape{cells: cells}, leaks: make([]float32, count(cells))}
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

// eachSeam visits the faces that join the ends of periodic axes, as eachFace does.
func (op operator) eachSeam(visit func(axis int, at [3]int, above, below int)) {
	for axis, n := range op.cells {
		stride := count(op.cells[:axis])
		for first := 0; first < count(op.cells); first += n * stride {
			for cell := first; cell < first+stride; cell++ {
				if op.weights[axis][cell] > 0 {
					visit(axis, lattice.Box(op.cells).Place(cell), cell, cell+(n-1)*stride)
				}
			}
		}
	}
}

func finest(cells []int, open [][]float32) operator {
	op := newOperator(cells)
	op.obstructed, op.stiffness = open != nil, 1
	op.eachFace(func(axis int, _ [3]int, cell, _ int) {
		op.weights[axis][cell] = 1
		if open != nil {
			op.weights[axis][cell] = open[axis][cell]
		}
	})
	return op
}

// upload returns the weights as a field on faces, or nil in an empty box.
func (op operator) upload(d *gpu.Device) *gpu.Field {
	if !op.obstructed {
		return nil
	}
	weights := d.Field(op.cells, len(op.cells))
	packed := make([]float32, weights.Len())
	op.eachFace(func(axis int, _ [3]int, above, _ int) {
		packed[above*weights.Channels()+axis] = op.weights[axis][above]
	})
	return weights.Upload(packed)
}

// writeStencils leaves out the seam of an odd count of cells, which would join two of one colour.
// The smoother needs only to be local and symmetric, and the bottom level has every seam.
func (op operator) writeStencils(depth int, texel texels) {
	diagonal := slices.Clone(op.leaks)
	join := func(axis int, at [3]int, above, below int) {
		w := op.weights[axis][above]
		texel(depth, at)[axis] = w
		diagonal[above] += w
		diagonal[below] += w
	}
	op.eachFace(join)
	op.eachSeam(func(axis int, at [3]int, above, below int) {
		if op.cells[axis]%2 == 0 {
			join(axis, at, above, below)
		}
	})
	for cell, sum := range diagonal {
		if sum > 0 {
			texel(depth, lattice.Box(op.cells).Place(cell))[3] = 1 / sum
		}
	}
}

// inverse returns the pseudo-inverse. Each pocket with no open side leaves a constant free, which it drops.
func (op operator) inverse() []float32 {
	n := count(op.cells)
	matrix, pocket := mat.NewSymDense(n, nil), make([]int, n)
	for cell, leak := range op.leaks {
		matrix.SetSym(cell, cell, float64(leak))
		pocket[cell] = cell
	}
	join := func(axis int, _ [3]int, above, below int) {
		w := float64(op.weights[axis][above])
		if w == 0 || above == below {
			return
		}
		matrix.SetSym(above, below, matrix.At(above, below)-w)
		matrix.SetSym(above, above, matrix.At(above, above)+w)
		matrix.SetSym(below, below, matrix.At(below, below)+w)
		for cell, from, to := 0, pocket[above], pocket[below]; from != to && cell < n; cell++ {
			if pocket[cell] == from {
				pocket[cell] = to
			}
		}
	}
	op.eachFace(join)
	op.eachSeam(join)
	size, leaky := make([]float64, n), make([]bool, n)
	for cell, p := range pocket {
		size[p], leaky[p] = size[p]+1, leaky[p] || op.leaks[cell] > 0
	}
	// With the projection onto the free constants added, the matrix has an inverse: the pseudo-inverse plus that projection.
	constant := func(i, j int) float64 {
		if pocket[i] != pocket[j] || leaky[pocket[i]] {
			return 0
		}
		return 1 / size[pocket[i]]
	}
	for i := range n {
		for j := i; j < n; j++ {
			matrix.SetSym(i, j, matrix.At(i, j)+constant(i, j))
		}
	}
	var factors mat.Cholesky
	factors.Factorize(matrix)
	_ = factors.InverseTo(matrix) // It can only warn of the conditioning, which matters little to a preconditioner.
	inverse := make([]float32, n*n)
	for i := range inverse {
		inverse[i] = float32(matrix.At(i/n, i%n) - constant(i/n, i%n))
	}
	return inverse
}
