package shape

import (
	"math"
	"slices"

	"backdraft/assets/array"
)

// A turned shape is drawn upright on a finer lattice of about this many samples, and the cells are averaged from that.
const turnedSamples = 1 << 21

// turn is a rotation about a pivot, in cells. In 2D it leaves z alone.
type turn struct {
	matrix [3][3]float64
	pivot  [3]float64
}

// newTurn takes one angle about z, or three about x, y and z in turn, in degrees.
func newTurn(degrees []float64, about bounds) turn {
	t := turn{matrix: [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}
	for i, angle := range degrees {
		axis := 3 - len(degrees) + i
		sin, cos := math.Sincos(math.Mod(angle, 360) * math.Pi / 180)
		if math.Mod(angle, 90) == 0 {
			sin, cos = math.Round(sin), math.Round(cos)
		}
		a, b := &t.matrix[(axis+1)%3], &t.matrix[(axis+2)%3]
		for c := range 3 {
			a[c], b[c] = cos*a[c]-sin*b[c], sin*a[c]+cos*b[c]
		}
	}
	for axis, side := range about {
		t.pivot[axis] = side.middle()
	}
	return t
}

func (t turn) inverse() turn {
	back := t
	for i := range 9 {
		back.matrix[i/3][i%3] = t.matrix[i%3][i/3]
	}
	return back
}

func (t *turn) apply(p [3]float64) (to [3]float64) {
	for i, row := range &t.matrix {
		to[i] = t.pivot[i] + row[0]*(p[0]-t.pivot[0]) + row[1]*(p[1]-t.pivot[1]) + row[2]*(p[2]-t.pivot[2])
	}
	return to
}

// around returns the box around a turned box.
func (t turn) around(b bounds) bounds {
	var middle [3]float64
	for axis, side := range b {
		middle[axis] = side.middle()
	}
	middle = t.apply(middle)
	out := make(bounds, len(b))
	for axis := range out {
		length := 0.0
		for from, side := range b {
			length += math.Abs(t.matrix[axis][from]) * side.length()
		}
		out[axis] = around(middle[axis], length)
	}
	return out
}

// turns reports whether the angles change a form.
func (s placeable) turns(degrees []float64) bool {
	_, round := s.form.(ball)
	return !round && slices.ContainsFunc(degrees, func(angle float64) bool { return math.Mod(angle, 360) != 0 })
}

// hazy is a form that may reach past its bounding box.
type hazy interface {
	// extent returns all that it covers when its bounding box is at.
	extent(at bounds) bounds
}

// drawTurned covers cells with the form at a box, turned about the middle of that.
func (s placeable) drawTurned(cells []int, at bounds, extruded bool, t turn) *array.Array {
	dim, back := len(cells), t.inverse()
	domain, extent := make(bounds, dim), slices.Clone(at)
	for axis, n := range cells {
		domain[axis] = span{0, float64(n)}
	}
	if h, ok := s.form.(hazy); ok && extruded {
		copy(extent, h.extent(at[:2]))
	} else if ok {
		extent = h.extent(at)
	}
	// The lattice has a corner where the grid's origin comes from, so that a quarter turn is exact.
	origin, volume := back.apply([3]float64{}), 1.0
	for axis, seen := range back.around(domain) {
		low, high := max(extent[axis].low, seen.low)-1, min(extent[axis].high, seen.high)+1
		low = origin[axis] + math.Floor(low-origin[axis])
		extent[axis] = span{low, low + max(math.Ceil(high-low), 1)}
		volume *= extent[axis].length()
	}
	fine := min(max(int(math.Pow(turnedSamples/volume, 1/float64(dim))), 2), 8)
	if volume > 4*turnedSamples {
		fine = 1
	}
	counts, upright := make([]int, dim), make(bounds, dim)
	for axis, side := range extent {
		counts[axis] = fine * int(math.Round(side.length()))
		upright[axis] = span{(at[axis].low - side.low) * float64(fine), (at[axis].high - side.low) * float64(fine)}
	}
	return gather(s.drawUpright(counts, upright, extruded), counts, extent, fine, cells, t)
}

// gather averages, over each cell, a drawing that fills the box from and is then turned.
func gather(drawing *array.Array, counts []int, from bounds, fine int, cells []int, t turn) *array.Array {
	dim, back, channels := len(cells), t.inverse(), 1
	if len(drawing.Shape) > dim {
		channels = drawing.Shape[dim]
	}
	cover := array.OnCells(cells, channels)
	first, end, size, parts := [3]int{}, [3]int{1, 1, 1}, [3]int{1, 1, 1}, [3]int{1, 1, 1}
	for axis, side := range t.around(from) {
		first[axis], end[axis] = side.cells(cells[axis])
		size[axis], parts[axis] = counts[axis], fine
	}
	samples, sums := parts[0]*parts[1]*parts[2], make([]float64, channels)
	for cell := range len(cover.Data) / channels {
		index := [3]int{cell % cells[0], cell / cells[0] % cells[1], cell / cells[0] / cells[1]}
		if index[0] < first[0] || index[0] >= end[0] || index[1] < first[1] || index[1] >= end[1] || index[2] < first[2] || index[2] >= end[2] {
			continue
		}
		clear(sums)
		for part := range samples {
			var p [3]float64
			for axis, within := range [3]int{part % fine, part / fine % fine, part / fine / fine} {
				p[axis] = float64(index[axis]) + (float64(within)+0.5)/float64(parts[axis])
			}
			var onLattice [3]float64
			p = back.apply(p)
			for axis, side := range from {
				onLattice[axis] = (p[axis]-side.low)*float64(fine) - 0.5
			}
			addSample(sums, drawing.Data, size, onLattice)
		}
		for c, sum := range sums {
			cover.Data[cell*channels+c] = float32(sum / float64(samples))
		}
	}
	return cover
}

// addSample interpolates linearly in a lattice that is zero outside.
func addSample(sums []float64, data []float32, size [3]int, at [3]float64) {
	var low [3]int
	var weights [3][2]float64
	for axis, x := range at {
		if x <= -1 || x >= float64(size[axis]) {
			return
		}
		low[axis] = int(x+1) - 1
		share := x - float64(low[axis])
		if low[axis] >= 0 {
			weights[axis][0] = 1 - share
		}
		if low[axis]+1 < size[axis] {
			weights[axis][1] = share
		}
	}
	for corner := range 8 {
		x, y, z := corner&1, corner>>1&1, corner>>2
		if weight := weights[0][x] * weights[1][y] * weights[2][z]; weight > 1e-9 {
			index := ((low[2]+z)*size[1]+low[1]+y)*size[0] + low[0] + x
			for c := range sums {
				sums[c] += weight * float64(data[index*len(sums)+c])
			}
		}
	}
}
