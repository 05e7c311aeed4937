package picture

import (
	"cmp"
	"fmt"
)

// largestInk is a share of a picture. More may be a page or a shadow.
const largestInk = 0.3

// misleads reports whether a mask that was made without regard to light has taken a shadow or the
// desk for ink. In a clean picture, only what comes in over the border can be a shadow.
func (d *drawing) misleads(plain *Mask, photograph bool) bool {
	var total, onPaper, onBorder float64
	for i, v := range plain.Cover {
		if v == 0 {
			continue
		}
		total += float64(v)
		if at := d.pixelOf(i%plain.Width, i/plain.Width); d.isPaper[at] {
			if onPaper += float64(v); d.onBorder(at) {
				onBorder += float64(v) / 255
			}
		}
	}
	return d.page != nil || onPaper > 0.02*total && (photograph || onBorder > 0.02*float64(plain.Width+plain.Height))
}

// isPhotograph looks for grain, which a picture from a drawing program lacks, or else for a JPEG whose border is not pure white or black.
func (p *Picture) isPhotograph() bool {
	spots, _ := p.lattice()
	width, _ := p.Size()
	border := p.border()
	grainy, pure := 0, 0
	for _, s := range spots {
		if p.At(min(s.x+1, width-1), s.y) != s.color {
			grainy++
		}
	}
	for _, s := range border {
		if tone := luma(s.color); tone > 0.99 || tone < 0.01 {
			pure++
		}
	}
	return 4*grainy > len(spots) || p.lossy && 4*pure < len(border)
}

// lit corrects a mask that has taken a shadow or the desk for ink, and doubts one that may have.
func (p *Picture) lit(plain *Mask) *Mask {
	photograph := p.isPhotograph()
	photo := p.drawing(photograph)
	if photo != nil && photo.misleads(plain, photograph) {
		if !photograph { // Its shadow shows that it is one.
			photo = cmp.Or(p.drawing(true), photo)
		}
		return photo.mask()
	}
	covered := 0.0
	for _, v := range plain.Cover {
		covered += float64(v) / 255 / float64(len(plain.Cover))
	}
	switch {
	case covered < largestInk:
	case photograph && photo == nil:
		plain.Doubt = fmt.Sprintf(`%.0f%% of this photograph is taken for the shape; if that is the page or a shadow, crop it to the paper or set ink = "dark", `+
			`and for a picture of smoke set shade = true or color = true`, 100*covered)
	case !photograph:
		if photo = p.drawing(true); photo != nil && photo.page != nil {
			plain.Doubt = `all that differs from its border is the shape; if that is a page with a drawing on it, ink = "dark" takes only the drawing, and ink = "light" the page`
		}
	}
	return plain
}
