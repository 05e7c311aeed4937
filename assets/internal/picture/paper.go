package picture

import (
	"image/color"
	"math"
	"slices"
)

// spot is a pixel of the border.
type spot struct {
	x, y  int
	color color.RGBA64
}

// mostSpots bounds the pixels that are taken from each side of the border.
const mostSpots = 4096

func (p *Picture) border() []spot {
	width, height := p.Size()
	var spots []spot
	add := func(x, y int) { spots = append(spots, spot{x, y, p.at(x, y)}) }
	stride := 1 + max(width, height)/mostSpots
	for x := 0; x < width; x += stride {
		add(x, 0)
		add(x, height-1)
	}
	for y := 1; y < height-1; y += stride {
		add(0, y)
		add(width-1, y)
	}
	return spots
}

// paper is the background: a shade that may drift across the picture, as light does across a page.
type paper struct {
	shade, perX, perY [3]float64
	noise             float64 // the contrast that bare paper stays under
}

func findPaper(border []spot, width, height int) paper {
	border = slices.DeleteFunc(border, func(s spot) bool { return s.color.A < 0x8000 })
	// The prevailing shade is the one with the tightest crowd around it.
	var best paper
	tightest := math.Inf(1)
	for i := 0; i < len(border); i += 1 + len(border)/32 {
		candidate := paper{shade: straight(border[i].color)}
		if spread := candidate.quantile(border, 0.4); spread < tightest {
			best, tightest = candidate, spread
		}
	}
	if tightest == 0 && best.quantile(border, 0.5) == 0 {
		return best
	}
	for range 4 {
		limit := 3 * best.quantile(border, 0.4)
		bare := slices.DeleteFunc(slices.Clone(border), func(s spot) bool { return float64(best.contrast(s.x, s.y, s.color)) > limit })
		best = fitPaper(bare, width, height)
	}
	best.noise = 5 * best.quantile(border, 0.4)
	return best
}

func straight(c color.RGBA64) [3]float64 {
	scale := math.MaxUint16 / float64(c.A)
	return [3]float64{scale * float64(c.R), scale * float64(c.G), scale * float64(c.B)}
}

// fitPaper is a least-squares plane through the spots' colours.
func fitPaper(spots []spot, width, height int) paper {
	count := float64(len(spots))
	var meanX, meanY float64
	for _, s := range spots {
		meanX, meanY = meanX+float64(s.x)/count, meanY+float64(s.y)/count
	}
	// The small ridge keeps the plane level along an axis that the spots do not span.
	xx, yy, xy := 1e-3*count*float64(width*width), 1e-3*count*float64(height*height), 0.0
	var mean, alongX, alongY [3]float64
	for _, s := range spots {
		dx, dy := float64(s.x)-meanX, float64(s.y)-meanY
		xx, yy, xy = xx+dx*dx, yy+dy*dy, xy+dx*dy
		for c, v := range straight(s.color) {
			mean[c], alongX[c], alongY[c] = mean[c]+v/count, alongX[c]+dx*v, alongY[c]+dy*v
		}
	}
	var p paper
	for c := range mean {
		p.perX[c] = (yy*alongX[c] - xy*alongY[c]) / (xx*yy - xy*xy)
		p.perY[c] = (xx*alongY[c] - xy*alongX[c]) / (xx*yy - xy*xy)
		p.shade[c] = mean[c] - p.perX[c]*meanX - p.perY[c]*meanY
	}
	return p
}

// contrast is the root mean square difference from the paper of a pixel laid over it.
func (p *paper) contrast(x, y int, c color.RGBA64) uint16 {
	alpha, sum := float64(c.A)/math.MaxUint16, 0.0
	for i, v := range [3]uint16{c.R, c.G, c.B} {
		d := float64(v) - alpha*(p.shade[i]+p.perX[i]*float64(x)+p.perY[i]*float64(y))
		sum += d * d
	}
	return uint16(min(math.Sqrt(sum/3)+0.5, math.MaxUint16))
}

func (p *paper) quantile(spots []spot, share float64) float64 {
	contrasts := make([]uint16, len(spots))
	for i, s := range spots {
		contrasts[i] = p.contrast(s.x, s.y, s.color)
	}
	slices.Sort(contrasts)
	return float64(contrasts[int(share*float64(len(spots)))])
}
