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

func (s spot) transparent() bool { return s.color.A < 0x8000 }

const (
	mostSpots  = 1024    // along each side of the border
	prevailing = 0.4     // the share of the border that is surely paper
	faintGrain = 3 * 257 // three steps of eight bits, which rounding can make look like none
)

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

// findPaper takes the shade with the tightest crowd around it, which a figure that runs off the edge does not sway.
func (p *Picture) findPaper(sloping bool) paper {
	border := p.border()
	if solid := slices.DeleteFunc(slices.Clone(border), spot.transparent); len(solid) > 0 {
		border = solid
	}
	var best paper
	tightest, crowd := math.Inf(1), 0
	for i := 0; i < len(border); i += 1 + len(border)/32 {
		candidate := paper{shade: straight(border[i].color)}
		spread := candidate.quantile(border, prevailing)
		if count := len(candidate.within(border, spread)); spread < tightest || spread == tightest && count > crowd {
			best, tightest, crowd = candidate, spread, count
		}
	}
	if width, height := p.Size(); tightest > 0 {
		sloped := best
		for range 4 {
			sloped = fitPaper(sloped.within(border, 3*sloped.quantile(border, prevailing)), width, height)
		}
		if sloping && sloped.quantile(border, prevailing) < 0.8*tightest {
			best = sloped
		}
	}
	// For a Gaussian grain this comes to four standard deviations.
	bare := best.within(border, max(8*best.quantile(border, prevailing), faintGrain))
	best.noise = 1.5 * best.quantile(bare, 0.99)
	if tightest == 0 && best.quantile(bare, 0.9) == 0 {
		best.noise = 0
	}
	return best
}

func (p *paper) within(spots []spot, contrast float64) []spot {
	return slices.DeleteFunc(slices.Clone(spots), func(s spot) bool { return float64(p.contrast(s.x, s.y, s.color)) > contrast })
}

// drift is the most that the shade changes from corner to corner.
func (p *paper) drift(width, height int) float64 {
	most := 0.0
	for c := range p.shade {
		most = max(most, math.Abs(p.perX[c])*float64(width)+math.Abs(p.perY[c])*float64(height))
	}
	return most
}

func straight(c color.RGBA64) [3]float64 {
	scale := math.MaxUint16 / float64(max(c.A, 1))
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
	xx, yy, xy := 1e-4*count*float64(width*width), 1e-4*count*float64(height*height), 0.0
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
