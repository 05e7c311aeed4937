package lattice

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/mat"
)

// AddScaled adds a multiple of some values to as many others.
func AddScaled(to []float32, scale float32, values []float32) {
	if len(to) >= 24 {
		gonum.Implementation{}.Saxpy(len(to), scale, values, 1, to, 1)
		return
	}
	for i, v := range values[:len(to)] {
		to[i] += scale * v
	}
}

// Matrix acts along one axis. It keeps only the band of each row that is not zero.
type Matrix struct {
	columns int
	first   []int
	bands   [][]float32
}

// NewMatrix tabulates a function of the row and the column.
func NewMatrix(rows, columns int, at func(row, column int) float64) Matrix {
	m := Matrix{columns: columns, first: make([]int, rows), bands: make([][]float32, rows)}
	whole := make([]float32, columns)
	for row := range rows {
		band := whole
		for column := range band {
			band[column] = float32(at(row, column))
		}
		for len(band) > 0 && band[len(band)-1] == 0 {
			band = band[:len(band)-1]
		}
		m.first[row] = max(slices.IndexFunc(band, func(v float32) bool { return v != 0 }), 0)
		m.bands[row] = slices.Clone(band[m.first[row]:])
	}
	return m
}

// Rows counts the matrix's outputs.
func (m Matrix) Rows() int { return len(m.bands) }

// Band is the columns of a row outside which it is zero. The last is not included.
func (m Matrix) Band(row int) (from, to int) { return m.first[row], m.first[row] + len(m.bands[row]) }

// At is one entry.
func (m Matrix) At(row, column int) float64 {
	if i := column - m.first[row]; i >= 0 && i < len(m.bands[row]) {
		return float64(m.bands[row][i])
	}
	return 0
}

// Separable is a linear map between two boxes, made of one matrix an axis.
type Separable []Matrix

// Transpose returns the map's adjoint.
func (s Separable) Transpose() Separable {
	t := make(Separable, len(s))
	for axis, m := range s {
		t[axis] = NewMatrix(m.columns, len(m.bands), func(row, column int) float64 { return m.At(column, row) })
	}
	return t
}

// LeastSquares returns the map from an output to the input that best makes it. Inputs that the map
// shrinks by more than about the ratio damping are held back.
func (s Separable) LeastSquares(damping float64) Separable {
	fit := make(Separable, len(s))
	for axis, m := range s {
		dense := mat.NewDense(len(m.bands), m.columns, nil)
		dense.Apply(func(row, column int, _ float64) float64 { return m.At(row, column) }, dense)
		var normal, inverse mat.Dense
		normal.Mul(dense.T(), dense)
		ridge := max(damping*damping*mat.Norm(&normal, 1), 1e-30)
		for i := range m.columns {
			normal.Set(i, i, normal.At(i, i)+ridge)
		}
		_ = inverse.Solve(&normal, dense.T()) // The ridge makes it positive definite.
		fit[axis] = NewMatrix(m.columns, len(m.bands), inverse.At)
	}
	return fit
}

// Blur returns a Gaussian blur whose deviation is in cells, between mirroring walls. It is its own transpose.
func Blur(box Box, deviation float64) Separable { return PeriodicBlur(box, deviation, [3]bool{}) }

// PeriodicBlur is Blur in a box that wraps round along some axes.
func PeriodicBlur(box Box, deviation float64, periodic [3]bool) Separable {
	reach, total := int(math.Ceil(3*deviation)), 0.0
	weights := make([]float64, 2*reach+1)
	for d := -reach; d <= reach; d++ {
		if weights[reach+d] = 1; d != 0 {
			weights[reach+d] = math.Exp(-float64(d*d) / (2 * deviation * deviation))
		}
		total += weights[reach+d]
	}
	bell := func(d int) float64 {
		if d < -reach || d > reach {
			return 0
		}
		return weights[reach+d]
	}
	s := make(Separable, len(box))
	for axis, n := range box {
		if same := slices.Index(box, n); same < axis && periodic[same] == periodic[axis] {
			s[axis] = s[same]
			continue
		}
		s[axis] = NewMatrix(n, n, func(i, j int) (sum float64) {
			// In a box narrower than the blur, the mirror images have images of their own.
			for shift := -(reach/(2*n) + 1) * 2 * n; shift <= reach+n; shift += 2 * n {
				if periodic[axis] {
					sum += bell(i-j+shift) + bell(i-j+n+shift)
				} else {
					sum += bell(i-j+shift) + bell(i+j+1+shift)
				}
			}
			return sum / total
		})
	}
	return s
}

// Apply returns the map of some values.
func (s Separable) Apply(values []float32) []float32 {
	box := make(Box, len(s))
	for axis, m := range s {
		box[axis] = m.columns
	}
	values = values[:box.Count()] // Not those of an upper side: see Vectors.
	// The pass along x is the slowest, so it goes where there are the fewest values.
	growing := len(s[0].bands) > s[0].columns
	for pass := range s {
		axis := len(s) - 1 - pass
		if growing {
			axis = pass
		}
		values = s[axis].along(values, box.Stride(axis))
		box[axis] = len(s[axis].bands)
	}
	return values
}

func (m Matrix) along(values []float32, stride int) []float32 {
	lines := len(values) / (m.columns * stride)
	result := make([]float32, lines*len(m.bands)*stride)
	if stride == 1 {
		m.alongRows(result, values, lines)
		return result
	}
	for line := range lines {
		from, to := values[line*m.columns*stride:], result[line*len(m.bands)*stride:]
		for row, band := range m.bands {
			for i, weight := range band {
				AddScaled(to[row*stride:][:stride], weight, from[(m.first[row]+i)*stride:])
			}
		}
	}
	return result
}

// alongRows takes four lines at a time, since each addition of a single sum waits for the last. The last line fills up the last four.
func (m Matrix) alongRows(result, values []float32, lines int) {
	for line := 0; line < lines; line += 4 {
		var from, to [4][]float32
		for k := range from {
			at := min(line+k, lines-1)
			from[k], to[k] = values[at*m.columns:], result[at*len(m.bands):]
		}
		for row, band := range m.bands {
			first := m.first[row]
			a, b, c, d := from[0][first:][:len(band)], from[1][first:][:len(band)], from[2][first:][:len(band)], from[3][first:][:len(band)]
			var sumA, sumB, sumC, sumD float32
			for i, weight := range band {
				sumA, sumB, sumC, sumD = sumA+weight*a[i], sumB+weight*b[i], sumC+weight*c[i], sumD+weight*d[i]
			}
			to[0][row], to[1][row], to[2][row], to[3][row] = sumA, sumB, sumC, sumD
		}
	}
}
