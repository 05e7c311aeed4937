package gif

import (
	"cmp"
	"image"
	"math"
	"slices"
)

const (
	paletteSize = 256
	binBits     = 6 // of each channel, for counting colours and for looking them up
	binCount    = 1 << (3 * binBits)
)

type rgb [3]uint8

// indexer turns pixels into indices to a palette. It keeps its tables from frame to frame.
type indexer struct {
	indices []byte
	slots   []int32 // by bin: first its place in the census, then its nearest colour; both plus one
}

// index is exact for up to 256 colours. For more it fits a palette and dithers, so that no bands show.
func (x *indexer) index(frame *image.NRGBA, r image.Rectangle) ([]rgb, []byte) {
	x.indices = slices.Grow(x.indices[:0], r.Dx()*r.Dy())[:r.Dx()*r.Dy()]
	if palette := x.exact(frame, r); palette != nil {
		return palette, x.indices
	}
	palette := fit(x.census(frame, r))
	x.dither(frame, r, palette)
	return palette, x.indices
}

func rowOf(frame *image.NRGBA, r image.Rectangle, y int) []byte {
	return frame.Pix[frame.PixOffset(r.Min.X, r.Min.Y+y):][:4*r.Dx()]
}

// exact returns nil if there are too many colours.
func (x *indexer) exact(frame *image.NRGBA, r image.Rectangle) []rgb {
	const tableBits, filled = 12, 0xff << 24
	var keys [1 << tableBits]uint32
	var indices [1 << tableBits]byte
	var palette []rgb
	for y := range r.Dy() {
		row, out := rowOf(frame, r, y), x.indices[y*r.Dx():][:r.Dx()]
		for i := range out {
			key := pixel(row, i) | filled
			at := key * 0x9e3779b1 >> (32 - tableBits)
			for keys[at] != key {
				if keys[at] != 0 {
					at = (at + 1) % (1 << tableBits)
				} else if len(palette) == paletteSize {
					return nil
				} else {
					keys[at], indices[at] = key, byte(len(palette))
					palette = append(palette, rgb(row[4*i:]))
				}
			}
			out[i] = indices[at]
		}
	}
	return palette
}

func binOf(red, green, blue int32) int32 {
	const drop = 8 - binBits
	return red>>drop<<(2*binBits) | green>>drop<<binBits | blue>>drop
}

// shade is the mean colour of the pixels in one bin.
type shade struct {
	color  [3]float64
	pixels float64
}

func (x *indexer) clearSlots() {
	if x.slots == nil {
		x.slots = make([]int32, binCount)
	}
	clear(x.slots)
}

func (x *indexer) census(frame *image.NRGBA, r image.Rectangle) []shade {
	x.clearSlots()
	var shades []shade
	for y := range r.Dy() {
		for p := rowOf(frame, r, y); len(p) >= 4; p = p[4:] {
			slot := &x.slots[binOf(int32(p[0]), int32(p[1]), int32(p[2]))]
			if *slot == 0 {
				shades = append(shades, shade{})
				*slot = int32(len(shades))
			}
			s := &shades[*slot-1]
			s.color[0] += float64(p[0])
			s.color[1] += float64(p[1])
			s.color[2] += float64(p[2])
			s.pixels++
		}
	}
	for i := range shades {
		for channel := range 3 {
			shades[i].color[channel] /= shades[i].pixels
		}
	}
	return shades
}

// cluster is some shades that share one colour of the palette.
type cluster struct {
	shades []shade
	mean   [3]float64
	widest int     // the channel in which they differ most
	spread float64 // their squared error in it
}

func newCluster(shades []shade) cluster {
	c := cluster{shades: shades}
	for channel := range 3 {
		var pixels, sum, squares float64
		for _, s := range shades {
			pixels += s.pixels
			sum += s.pixels * s.color[channel]
			squares += s.pixels * s.color[channel] * s.color[channel]
		}
		c.mean[channel] = sum / pixels
		if spread := squares - sum*sum/pixels; spread > c.spread && len(shades) > 1 {
			c.widest, c.spread = channel, spread
		}
	}
	return c
}

// fit splits the cluster with the most error at its mean, until the palette is full.
func fit(shades []shade) []rgb {
	clusters := []cluster{newCluster(shades)}
	for len(clusters) < paletteSize {
		slices.SortFunc(clusters, func(a, b cluster) int { return cmp.Compare(b.spread, a.spread) })
		worst, below := clusters[0], 0
		for i, s := range worst.shades {
			if s.color[worst.widest] < worst.mean[worst.widest] {
				worst.shades[i], worst.shades[below] = worst.shades[below], s
				below++
			}
		}
		if worst.spread == 0 || below == 0 || below == len(worst.shades) {
			break
		}
		clusters[0] = newCluster(worst.shades[:below])
		clusters = append(clusters, newCluster(worst.shades[below:]))
	}
	palette := make([]rgb, len(clusters))
	for i, c := range clusters {
		for channel, mean := range c.mean {
			palette[i][channel] = uint8(math.Round(mean))
		}
	}
	return palette
}

// dither passes each pixel's error on to the right and below. A pixel that the palette has exactly
// takes none and passes none on, which keeps a flat backdrop clean.
func (x *indexer) dither(frame *image.NRGBA, r image.Rectangle, palette []rgb) {
	x.clearSlots()
	lookUp := func(red, green, blue int32) byte {
		slot := &x.slots[binOf(red, green, blue)]
		if *slot == 0 {
			*slot = nearest(palette, red, green, blue) + 1
		}
		return byte(*slot - 1)
	}
	for i, c := range palette {
		x.slots[binOf(int32(c[0]), int32(c[1]), int32(c[2]))] = int32(i + 1)
	}
	// Error that no near colour can pay back would build up into a stray bright pixel.
	const mostError = 12
	nudge := func(v, quarters int32) int32 {
		return min(max(v+min(max((quarters+2)>>2, -mostError), mostError), 0), 255)
	}
	// Errors are in quarters. Sierra's lightest filter gives two to the right, and one each below and below left.
	below := make([][3]int32, r.Dx()+1)
	for y := range r.Dy() {
		row, out := rowOf(frame, r, y), x.indices[y*r.Dx():][:r.Dx()]
		var left [3]int32
		for i := range out {
			p := rgb(row[4*i:])
			red, green, blue := int32(p[0]), int32(p[1]), int32(p[2])
			if slot := x.slots[binOf(red, green, blue)]; slot > 0 && palette[slot-1] == p {
				out[i], left = byte(slot-1), [3]int32{}
			} else {
				above := &below[i+1]
				red, green, blue = nudge(red, 2*left[0]+above[0]), nudge(green, 2*left[1]+above[1]), nudge(blue, 2*left[2]+above[2])
				out[i] = lookUp(red, green, blue)
				got := &palette[out[i]]
				left = [3]int32{red - int32(got[0]), green - int32(got[1]), blue - int32(got[2])}
			}
			below[i+1] = left
			below[i][0] += left[0]
			below[i][1] += left[1]
			below[i][2] += left[2]
		}
	}
}

func nearest(palette []rgb, red, green, blue int32) int32 {
	best, least := 0, int32(math.MaxInt32)
	for i, c := range palette {
		r, g, b := red-int32(c[0]), green-int32(c[1]), blue-int32(c[2])
		if distance := r*r + g*g + b*b; distance < least {
			best, least = i, distance
		}
	}
	return int32(best)
}
