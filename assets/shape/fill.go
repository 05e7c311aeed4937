package shape

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/assets/internal/picture"
)

// widestGap is the break in a drawn outline that still counts as closed, as a share of the drawing's longest side.
const widestGap = 0.03

// place is what a sample is found to be, in the search for what an outline encloses.
type place uint8

const (
	unknown place = iota
	wall
	nearWall
	outside
	inside
)

// maze is a lattice of any dimension with an empty margin, which leads round the outside.
type maze struct {
	places  []place
	strides []int
}

// spread gives the unknown neighbours of some samples their places, nearest first, for so many steps.
func (m maze) spread(front []int32, steps int, place func(from place) place) {
	for ; len(front) > 0 && steps != 0; steps-- {
		var next []int32
		for _, from := range front {
			for _, stride := range m.strides {
				// A step off the end of a row lands in the margin of another.
				for _, to := range [2]int{int(from) - stride, int(from) + stride} {
					if to >= 0 && to < len(m.places) && m.places[to] == unknown {
						m.places[to], next = place(m.places[from]), append(next, int32(to))
					}
				}
			}
		}
		front = next
	}
}

// touches reports whether a sample has a neighbour of some kind.
func (m maze) touches(at int, kind place) bool {
	return slices.ContainsFunc(m.strides, func(stride int) bool {
		return at >= stride && m.places[at-stride] == kind || at+stride < len(m.places) && m.places[at+stride] == kind
	})
}

// fronts lists the samples of some kinds that have an unknown neighbour.
func (m maze) fronts(kinds ...place) (front []int32) {
	for at, p := range m.places {
		if slices.Contains(kinds, p) && m.touches(at, unknown) {
			front = append(front, int32(at))
		}
	}
	return front
}

// fillIn returns the samples with all that they enclose at their largest value. Breaks of up to
// twice reach are bridged, though a notch in the outline stays as sharp as it was.
func fillIn[T uint8 | float32](data []T, counts []int, reach int) []T {
	peak, margin, size := slices.Max(data), reach+1, 1
	var m maze
	for _, n := range counts {
		m.strides, size = append(m.strides, size), size*(n+2*margin)
	}
	m.places = make([]place, size)
	each := func(visit func(i, at int)) {
		for row := range len(data) / counts[0] {
			start := margin
			for axis, rest := 1, row; axis < len(counts); axis, rest = axis+1, rest/counts[axis] {
				start += (rest%counts[axis] + margin) * m.strides[axis]
			}
			for x := range counts[0] {
				visit(row*counts[0]+x, start+x)
			}
		}
	}
	each(func(i, at int) {
		if data[i] > peak/4 {
			m.places[at] = wall
		}
	})
	same := func(from place) place { return from }
	m.spread(m.fronts(wall), reach, func(place) place { return nearWall })
	m.places[0] = outside
	m.spread([]int32{0}, -1, same)
	for at, p := range m.places {
		switch p {
		case unknown:
			m.places[at] = inside
		case nearWall:
			m.places[at] = unknown
		}
	}
	m.spread(m.fronts(outside, inside), -1, same)
	filled := slices.Clone(data)
	each(func(i, at int) {
		if p := m.places[at]; p != outside && (p != wall || !m.touches(at, outside)) {
			filled[i] = peak
		}
	})
	return filled
}

func (s stencil) filled() stencil {
	mask := picture.Mask{Width: s.mask.Width, Height: s.mask.Height}
	mask.Cover = fillIn(s.mask.Cover, []int{mask.Width, mask.Height}, int(widestGap/2*s.ink.longest()))
	return newStencil(&mask, s.soft)
}

// Filled returns text or values with all that they enclose filled in. For a file, use Reading.Fill.
func Filled(s Source) Source {
	if p, ok := s.(placeable); ok {
		p.form = solidified{p.form}
		return p
	}
	return s
}

// solidified fills a form in as it is drawn, for those that have no finer lattice of their own.
type solidified struct{ form }

func unfilled(f form) form {
	if s, ok := f.(solidified); ok {
		return s.form
	}
	return f
}

func (s solidified) draw(cells []int, at bounds) *array.Array {
	cover := s.form.draw(cells, at)
	cover.Data = fillIn(cover.Data, cells, 0)
	return cover
}

// outlineShare is the share of what it encloses under which a drawing is only an outline.
const outlineShare = 0.3

// IsOutline reports whether a source is a line around empty space, which Reading.Fill would fill.
func IsOutline(s Source) bool {
	p, _ := s.(placeable)
	image, ok := p.form.(stencil)
	return ok && !image.soft && image.enclosed() < outlineShare
}

// inkShare is the share of the filled drawing that is ink. A large one is judged on a smaller copy.
func (s stencil) inkShare() float64 {
	shrink := 1 + int(s.ink.longest())/300
	counts := []int{(s.mask.Width + shrink - 1) / shrink, (s.mask.Height + shrink - 1) / shrink}
	peaks := make([]uint8, counts[0]*counts[1])
	var ink, filled float64
	for i, v := range s.mask.Cover {
		if v > 0 {
			at := i/s.mask.Width/shrink*counts[0] + i%s.mask.Width/shrink
			peaks[at], ink = max(peaks[at], v), ink+float64(v)
		}
	}
	drawn := 0.0
	for i, v := range fillIn(peaks, counts, int(widestGap/2*s.ink.longest())/shrink) {
		filled, drawn = filled+float64(v), drawn+float64(peaks[i])
	}
	return ink / (ink + (filled-drawn)*float64(shrink*shrink))
}
