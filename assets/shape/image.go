package shape

import (
	"sync"

	"backdraft/assets/array"
	"backdraft/assets/internal/picture"
	"backdraft/assets/internal/sample"
)

// stencil is the shape in an image. It rests with the whole image fitted in the domain.
type stencil struct {
	mask     *picture.Mask
	ink      bounds         // in pixels
	soft     bool           // it is shades of smoke, not a figure
	contrast float64        // of its picture
	enclosed func() float64 // inkShare, found once
}

func newStencil(mask *picture.Mask, soft bool) stencil {
	s := stencil{mask: mask, ink: inkBounds(mask.Cover, []int{mask.Width, mask.Height}, 1), soft: soft}
	s.enclosed = sync.OnceValue(s.inkShare)
	return s
}

func (s stencil) extent(at bounds) bounds {
	return wholeLattice([]int{s.mask.Width, s.mask.Height}, s.ink, at)
}

func (s stencil) rest(g Grid) (bounds, error) {
	counts := []int{s.mask.Width, s.mask.Height}
	scale := min(float64(g.Cells[0])/float64(counts[0]), float64(g.Cells[1])/float64(counts[1]))
	at := make(bounds, 2)
	for axis, side := range s.ink {
		margin := (float64(g.Cells[axis]) - scale*float64(counts[axis])) / 2
		at[axis] = span{margin + scale*side.low, margin + scale*side.high}
	}
	return at, nil
}

// draw keeps a figure's enlarged pixels as blocks: interpolation would make a wall one pixel thick leak.
func (s stencil) draw(cells []int, at bounds) *array.Array {
	axes := lattice([]int{s.mask.Width, s.mask.Height}, s.ink, cells, at, s.soft)
	return sample.Onto(axes, 1, func(row int, into []float32) {
		for x, v := range s.mask.Cover[row*len(into):][:len(into)] {
			into[x] = float32(v) / 255
		}
	})
}

// photo is an image with its colours. It rests covering the domain, and its bounding box is all of it.
type photo struct{ picture *picture.Picture }

func (p photo) rest(g Grid) (bounds, error) {
	var at bounds
	for _, a := range p.picture.Covering(g.Cells) {
		at = append(at, span{a.Offset, a.Offset + a.Scale*float64(a.Samples)})
	}
	return at, nil
}

func (p photo) draw(cells []int, at bounds) *array.Array {
	width, height := p.picture.Size()
	whole := bounds{{0, float64(width)}, {0, float64(height)}}
	return p.picture.Colors(lattice([]int{width, height}, whole, cells, at, true))
}
