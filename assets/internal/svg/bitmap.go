package svg

import (
	"errors"
	"image"
	"math"

	"backdraft/assets/internal/outline"
	"backdraft/assets/internal/picture"
	"backdraft/assets/internal/textfile"
)

// mostTaps bounds the samples along each axis that stand for a pixel, where a bitmap is shrunk.
const mostTaps = 4

// bitmap paints with a picture whose pixels, with y down, a matrix takes to the page's.
func bitmap(p *picture.Picture, toPixels matrix, tiled bool) paint {
	width, height := p.Size()
	back := toPixels.inverse()
	taps := 1
	if shrink := math.Sqrt(math.Abs(back.a*back.d - back.b*back.c)); shrink > 1.5 {
		taps = int(min(math.Ceil(shrink), mostTaps))
	}
	index := func(at float64, count int) int {
		if tiled {
			at -= float64(count) * math.Floor(at/float64(count))
		}
		return min(max(int(at), 0), count-1)
	}
	return func(at point) (c rgba) {
		for i := range taps * taps {
			from := back.apply(point{X: at.X + (float64(i%taps)+0.5)/float64(taps) - 0.5, Y: at.Y + (float64(i/taps)+0.5)/float64(taps) - 0.5})
			pixel := p.At(index(from.X, width), height-1-index(from.Y, height))
			c = rgba{c[0] + float32(pixel.R), c[1] + float32(pixel.G), c[2] + float32(pixel.B), c[3] + float32(pixel.A)}
		}
		if c[3] == 0 {
			return c
		}
		return rgba{c[0] / c[3], c[1] / c[3], c[2] / c[3], c[3] / float32(taps*taps*math.MaxUint16)}
	}
}

// image draws a picture that is embedded in the file.
func (d *drawing) image(s state, onto *layer) {
	p := d.embedded(s)
	if p == nil {
		return
	}
	columns, rows := p.Size()
	own := []float64{0, 0, float64(columns), float64(rows)}
	width, height := s.across("width"), s.down("height")
	switch {
	case !s.has("width") && !s.has("height"):
		width, height = own[2], own[3]
	case !s.has("width"):
		width = height * own[2] / own[3]
	case !s.has("height"):
		height = width * own[3] / own[2]
	}
	place := fit(own, width, height, s.node.attributes["preserveAspectRatio"])
	low, high := place.apply(point{}), place.apply(point{X: own[2], Y: own[3]})
	low, high = point{X: max(low.X, 0), Y: max(low.Y, 0)}, point{X: min(high.X, width), Y: min(high.Y, height)}
	s.toPixels = s.toPixels.times(shift(s.across("x"), s.down("y")))
	d.fill(s, onto, roundedBox(low.X, low.Y, high.X-low.X, high.Y-low.Y, 0, 0).path, "nonzero", bitmap(p, s.toPixels.times(place), false), 1)
}

// embedded decodes an image element's picture, once.
func (d *drawing) embedded(s state) *picture.Picture {
	link := s.node.attributes["href"]
	if p, known := d.pictures[s.node]; known || link == "" {
		return p
	}
	data, ok := textfile.DataURI(link)
	if !ok {
		s.fail(s.node.errorf("links to %.60q, and no other file is opened; embed the image, or export the picture as a PNG", link))
		return nil
	}
	p, err := picture.Decode(data)
	if errors.Is(err, picture.ErrUnknown) {
		var drawn *image.RGBA
		if drawn, err = d.page(data, min(max(d.bounds.Dx(), d.bounds.Dy()), 1024)); err == nil {
			p = picture.New(drawn)
		}
	}
	if err != nil {
		s.fail(s.node.errorf("cannot be read: %v", err))
		return nil
	}
	width, height := p.Size()
	d.spend(s, 2*width*height)
	d.pictures[s.node] = p
	return p
}

// pattern draws one tile at about the page's resolution, and paints with that.
func (d *drawing) pattern(s state, server *node, shape outline.Path) paint {
	merged, content := d.resolve(s, server, isDrawn)
	if content == nil {
		return nil
	}
	units, box := s, unitBox(shape)
	units.node = merged
	if merged.attributes["patternUnits"] != "userSpaceOnUse" {
		units.width, units.height = 1, 1
	} else {
		box = shift(0, 0)
	}
	corner := box.apply(point{X: units.across("x"), Y: units.down("y")})
	width, height := box.a*units.across("width"), box.d*units.down("height")
	transform, ok := parseTransform(merged.attributes["patternTransform"])
	if !ok {
		units.unreadable("patternTransform", merged.attributes["patternTransform"])
	}
	toPixels, longest := s.toPixels.times(transform).times(shift(corner.X, corner.Y)), float64(max(d.bounds.Dx(), d.bounds.Dy()))
	columns, rows := min(math.Ceil(width*math.Hypot(toPixels.a, toPixels.b)), longest), min(math.Ceil(height*math.Hypot(toPixels.c, toPixels.d)), longest)
	if !(columns > 0 && rows > 0) {
		return nil
	}
	in := s.borrow(content)
	in.toPixels, in.node = scaling(columns/width, rows/height), merged
	if in.viewBox() != nil {
		in = in.inViewport(width, height)
	} else if merged.attributes["patternContentUnits"] == "objectBoundingBox" {
		whole := unitBox(shape)
		in.toPixels, in.width, in.height = in.toPixels.times(scaling(whole.a, whole.d)), 1, 1
	}
	in.node = content
	tile := d.onSheet(in, image.Rect(0, 0, int(columns), int(rows)), func(sheet *layer) { d.children(in, sheet) })
	return bitmap(picture.New(tile), toPixels.times(scaling(width/columns, height/rows)), true)
}
