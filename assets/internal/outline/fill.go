package outline

import (
	"cmp"
	"math"
	"slices"
)

// Rule says which points are inside a path that crosses itself.
type Rule int

// The rules of SVG and TrueType.
const (
	NonZero Rule = iota
	EvenOdd
)

// Canvas is a grid of pixels. Coverage is exact along x, and the mean of Lines scan lines along y.
type Canvas struct{ Width, Height, Lines int }

type edge struct {
	low, high Point // by y
	winding   int
}

type crossing struct {
	x       float64
	winding int
}

// Fill calls paint with the coverage of each run of pixels that the path touches, starting at (x, y).
// Unlike a rasteriser that sums signed areas, it is right where outlines overlap, and it clips any finite path.
func (c Canvas) Fill(path Path, rule Rule, paint func(x, y int, cover []float32)) {
	waiting := c.edges(path)
	if len(waiting) == 0 {
		return
	}
	var (
		active    []edge
		crossings []crossing
	)
	r := row{steps: make([]float64, c.Width+2), cover: make([]float32, c.Width)}
	for y := int(max(waiting[0].low.Y, 0)); y < c.Height && len(waiting)+len(active) > 0; y++ {
		r.first, r.end = c.Width, 0
		for line := range c.Lines {
			level := float64(y) + (float64(line)+0.5)/float64(c.Lines)
			for len(waiting) > 0 && waiting[0].low.Y <= level {
				active, waiting = append(active, waiting[0]), waiting[1:]
			}
			active = slices.DeleteFunc(active, func(e edge) bool { return e.high.Y <= level })
			crossings = crossings[:0]
			for _, e := range active {
				t := (level - e.low.Y) / (e.high.Y - e.low.Y)
				crossings = append(crossings, crossing{min(max(e.low.X+t*(e.high.X-e.low.X), 0), float64(c.Width)), e.winding})
			}
			r.scan(crossings, rule)
		}
		if r.first < r.end {
			paint(r.first, y, r.take(c.Lines))
		}
	}
}

// edges returns those that cross the canvas's rows, from the lowest up.
func (c Canvas) edges(path Path) []edge {
	var edges []edge
	for _, line := range path {
		for i, from := range line {
			e := edge{from, line[(i+1)%len(line)], 1}
			if e.low.Y > e.high.Y {
				e = edge{e.high, e.low, -1}
			}
			finite := math.Abs(e.high.X-e.low.X)+e.high.Y-e.low.Y < math.MaxFloat64
			if finite && e.low.Y < e.high.Y && e.high.Y > 0 && e.low.Y < float64(c.Height) {
				edges = append(edges, e)
			}
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.low.Y, b.low.Y) })
	return edges
}

// row gathers scan lines as the change in coverage from each pixel to the next.
type row struct {
	steps      []float64
	cover      []float32
	first, end int
}

func (r *row) scan(crossings []crossing, rule Rule) {
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.x, b.x) })
	winding := 0
	for i, c := range crossings {
		if winding != 0 && (rule == NonZero || winding%2 != 0) {
			r.step(crossings[i-1].x, 1)
			r.step(c.x, -1)
		}
		winding += c.winding
	}
}

func (r *row) step(x, sign float64) {
	pixel := int(x)
	r.steps[pixel] += sign * (float64(pixel+1) - x)
	r.steps[pixel+1] += sign * (x - float64(pixel))
	r.first, r.end = min(r.first, pixel), max(r.end, min(pixel+1, len(r.cover)))
}

func (r *row) take(lines int) []float32 {
	sum := 0.0
	for x := r.first; x < r.end; x++ {
		sum += r.steps[x]
		r.cover[x] = 0
		if sum > 1e-9 {
			r.cover[x] = float32(min(sum/float64(lines), 1))
		}
	}
	clear(r.steps[r.first : r.end+2])
	return r.cover[r.first:r.end]
}
