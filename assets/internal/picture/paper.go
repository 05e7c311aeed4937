package picture

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// spot is a pixel of the border.
type spot struct {
	x, y  int
	color color.RGBA64
}

func (s spot) transparent() bool { return s.color.A < 0x8000 }

const (
	mostSpots    = 1024     // along each side of the border
	prevailing   = 0.25     // the share of the border that is surely paper
	widestDither = 51 * 257 // a step of the web's palette
	faintGrain   = 3 * 257  // three steps of eight bits, which rounding can make look like none
)

func (p *Picture) border() []spot {
	width, height := p.Size()
	var spots []spot
	add := func(x, y int) { spots = append(spots, spot{x, y, p.At(x, y)}) }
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
	shade         [3]float64
	drifts        [][3]float64 // one for each of the first few driftTerms
	width, height int
	noise         float64 // the contrast that bare paper stays under
}

func (p *Picture) findPaper(drifting bool) paper {
	border := p.paperSpots
	if border == nil {
		border = p.border()
	}
	if solid := slices.DeleteFunc(slices.Clone(border), spot.transparent); len(solid) > 0 {
		border = solid
	}
	best, tightest := commonest(border)
	best.width, best.height = p.Size()
	for _, terms := range []int{2, 5} { // a slope, and then a lens's dark corners too
		if !drifting || tightest == 0 {
			break
		}
		fitted := best
		for range 5 {
			fitted.fit(fitted.within(border, 5*fitted.quantile(border, prevailing)), terms)
		}
		if fitted.quantile(border, prevailing) < 0.8*best.quantile(border, prevailing) {
			best = fitted
		}
	}
	// For a Gaussian grain this comes to four standard deviations.
	bare := best.within(border, max(12*best.quantile(border, prevailing), faintGrain))
	best.noise = 1.5 * best.quantile(bare, 0.99)
	if tightest == 0 && best.quantile(bare, 0.9) == 0 {
		best.noise = 0
	}
	best.noise = max(best.noise, dither(border))
	return best
}

// dither is the contrast among the few shades that stand for the paper's in a palette, or 0 if it is not dithered.
func dither(border []spot) float64 {
	var steps []float64
	for i := 2; i < len(border); i++ { // The spots of opposite sides alternate.
		beside := paper{shade: straight(border[i-2].color)}
		if step := float64(beside.contrast(0, 0, border[i].color)); step > 0 && step <= widestDither {
			steps = append(steps, step)
		}
	}
	slices.Sort(steps)
	count := len(steps)
	if 5*count < len(border) || len(slices.Compact(steps)) > min(count/8, 32) {
		return 0
	}
	return 1.05 * slices.Max(steps)
}

// commonest returns the shade with the largest crowd around it, which a figure that runs off the
// edge does not sway, and the contrast that the tightest such crowd stays within.
func commonest(border []spot) (best paper, tightest float64) {
	var candidates []paper
	tightest = math.Inf(1)
	for i := range 32 {
		candidate := paper{shade: straight(border[(i*len(border)/32+i%2)%len(border)].color)}
		candidates, tightest = append(candidates, candidate), min(tightest, candidate.quantile(border, prevailing))
	}
	largest := 0
	for _, candidate := range candidates {
		if crowd := len(candidate.within(border, 3*tightest)); crowd > largest {
			best, largest = candidate, crowd
		}
	}
	// That is one pixel's shade, so centre it in its crowd.
	crowd := best.within(border, 3*tightest)
	for c := range best.shade {
		values := make([]float64, len(crowd))
		for i, s := range crowd {
			values[i] = straight(s.color)[c]
		}
		slices.Sort(values)
		best.shade[c] = values[len(values)/2]
	}
	return best, tightest
}

func (p *paper) within(spots []spot, contrast float64) []spot {
	return slices.DeleteFunc(slices.Clone(spots), func(s spot) bool { return float64(p.contrast(s.x, s.y, s.color)) > contrast })
}

// drift is about the most that the shade strays from that in the middle.
func (p *paper) drift() float64 {
	total := 0.0
	for _, d := range p.drifts {
		total += max(math.Abs(d[0]), math.Abs(d[1]), math.Abs(d[2]))
	}
	return total
}

func (p *paper) driftTerms(x, y int) [5]float64 {
	u, v := float64(2*x)/float64(p.width)-1, float64(2*y)/float64(p.height)-1
	return [5]float64{u, v, u * u, v * v, u * v}
}

func straight(c color.RGBA64) [3]float64 {
	scale := math.MaxUint16 / float64(max(c.A, 1))
	return [3]float64{scale * float64(c.R), scale * float64(c.G), scale * float64(c.B)}
}

// fit sets the shade and its drifts by least squares. A small ridge keeps a drift at zero where the spots say nothing of it.
func (p *paper) fit(spots []spot, terms int) {
	design, colors := mat.NewDense(len(spots)+terms, 1+terms, nil), mat.NewDense(len(spots)+terms, 3, nil)
	for i, s := range spots {
		at, c := p.driftTerms(s.x, s.y), straight(s.color)
		design.SetRow(i, append([]float64{1}, at[:terms]...))
		colors.SetRow(i, c[:])
	}
	for term := range terms {
		design.Set(len(spots)+term, 1+term, 0.02*math.Sqrt(float64(len(spots))))
	}
	var solution mat.Dense
	if solution.Solve(design, colors) != nil {
		return
	}
	p.shade, p.drifts = [3]float64(solution.RawRowView(0)), nil
	for term := range terms {
		p.drifts = append(p.drifts, [3]float64(solution.RawRowView(1+term)))
	}
}

// contrast is the root mean square difference from the paper of a pixel laid over it.
func (p *paper) contrast(x, y int, c color.RGBA64) uint16 {
	shade := p.shade
	if p.drifts != nil {
		at := p.driftTerms(x, y)
		for term, d := range p.drifts {
			shade[0], shade[1], shade[2] = shade[0]+at[term]*d[0], shade[1]+at[term]*d[1], shade[2]+at[term]*d[2]
		}
	}
	alpha, sum := float64(c.A)/math.MaxUint16, 0.0
	for i, v := range [3]uint16{c.R, c.G, c.B} {
		d := float64(v) - alpha*shade[i]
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
