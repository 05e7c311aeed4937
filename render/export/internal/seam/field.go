package seam

import (
	"math"
	"runtime"
	"sync"

	"backdraft/assets/array"
)

// point is a place in cells, where the first cell's centre is zero.
type point [3]float64

func (p point) plus(scale float64, q point) point {
	return point{p[0] + scale*q[0], p[1] + scale*q[1], p[2] + scale*q[2]}
}

// Grid is the cells that a loop's fields lie on.
type Grid struct {
	Cells    []int
	Periodic [3]bool
}

// field is an array of values at the centres or on the faces of a grid's cells.
type field struct {
	*array.Array
	grid     Grid
	counts   [3]int
	first    point // where the first value lies
	channels int
}

func (g Grid) field(a *array.Array) field {
	f, dim := field{Array: a, grid: g, counts: [3]int{1, 1, 1}, channels: 1}, len(g.Cells)
	for axis, n := range g.Cells {
		f.counts[axis] = a.Shape[dim-1-axis]
		f.first[axis] = float64(n-f.counts[axis]) / 2
	}
	if len(a.Shape) > dim {
		f.channels = a.Shape[dim]
	}
	return f
}

// vectors returns a vector of zero at each centre.
func (g Grid) vectors() field { return g.field(array.OnCells(g.Cells, len(g.Cells))) }

// beyond is how many cells a point lies past the sides that are not periodic.
func (g Grid) beyond(p point) (distance float64) {
	for axis, n := range g.Cells {
		if !g.Periodic[axis] {
			distance = max(distance, -0.5-p[axis], p[axis]+0.5-float64(n))
		}
	}
	return distance
}

// remade returns a field like this one, whose values at each place a function fills in. It is called from several goroutines.
func (f field) remade(fill func(at point, values []float32)) field {
	f.Array = array.New(f.Shape...)
	workers := runtime.GOMAXPROCS(0)
	var all sync.WaitGroup
	for worker := range workers {
		all.Go(func() {
			for row := worker; row < f.counts[1]*f.counts[2]; row += workers {
				for x := range f.counts[0] {
					at := point{float64(x), float64(row % f.counts[1]), float64(row / f.counts[1])}
					fill(at.plus(1, f.first), f.Data[(row*f.counts[0]+x)*f.channels:][:f.channels])
				}
			}
		})
	}
	all.Wait()
	return f
}

// stencil is the values along one axis that a place is interpolated from.
type stencil struct {
	taps    int
	offsets [4]int
	weights [4]float64
}

// stencils are linear, or Catmull and Rom's. Beyond a side the nearest value goes on.
func (f field) stencils(p point, cubic bool) (all [3]stencil) {
	stride := f.channels
	for axis, count := range f.counts {
		s := &all[axis]
		low := math.Floor(p[axis] - f.first[axis])
		t, first := p[axis]-f.first[axis]-low, int(low)
		switch u := 1 - t; {
		case t == 0:
			s.taps, s.weights[0] = 1, 1
		case cubic:
			s.taps, s.weights = 4, [4]float64{-t * u * u / 2, u + t*u*(1-1.5*t), t + t*u*(1-1.5*u), -t * t * u / 2}
			first--
		default:
			s.taps, s.weights = 2, [4]float64{u, t}
		}
		for tap := range s.taps {
			index := min(max(first+tap, 0), count-1)
			if f.grid.Periodic[axis] {
				n := f.grid.Cells[axis]
				index = ((first+tap)%n + n) % n
			}
			s.offsets[tap] = index * stride
		}
		stride *= count
	}
	return all
}

func (f field) interpolate(p point, cubic bool) (values point) {
	s := f.stencils(p, cubic)
	for k := range s[2].taps {
		for j := range s[1].taps {
			row, across := f.Data[s[2].offsets[k]+s[1].offsets[j]:], s[2].weights[k]*s[1].weights[j]
			for i := range s[0].taps {
				for channel, v := range row[s[0].offsets[i]:][:f.channels] {
					values[channel] += across * s[0].weights[i] * float64(v)
				}
			}
		}
	}
	return values
}

// at is linear, and sharp is cubic.
func (f field) at(p point) point    { return f.interpolate(p, false) }
func (f field) sharp(p point) point { return f.interpolate(p, true) }

func store(to []float32, values point) {
	for i := range to {
		to[i] = float32(values[i])
	}
}
