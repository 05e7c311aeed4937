package picture

import (
	"cmp"
	"image"
	"math"
	"slices"

	"backdraft/assets/internal/sample"
)

const (
	surveySide  = 400   // pixels, along the longer side of the copy in which the light is judged
	faintEdge   = 0.022 // of the brightness; a shadow's soft edge stays far under it
	darkestTone = 0.08  // is added to a brightness before it divides, so that black has no huge ratios
)

type rgb [3]float32

func (c rgb) tone() float32 { return (c[0]+c[1]+c[2])/3 + darkestTone }

// differs is the largest difference of a channel, as a share of the brighter colour.
func (c rgb) differs(d rgb) float32 {
	var most float32
	for i := range c {
		most = max(most, c[i]-d[i], d[i]-c[i])
	}
	return most / max(c.tone(), d.tone())
}

// survey is a small copy of a picture, cut into regions at its sharp edges.
type survey struct {
	width, height int
	colors        []rgb
	regions       [][]int // the pixels of each, largest first. A pixel near an edge is in none
	isEdge        []bool
	grain         float32 // the sharpness that bare paper stays under
}

// newSurvey makes a smaller copy of a picture whose grain would hide faint edges.
func newSurvey(p *Picture) *survey {
	width, height := p.Size()
	scale := min(float64(surveySide)/float64(max(width, height)), 1)
	s := surveyAt(p, scale)
	if s.grain > 2*faintEdge && min(s.width, s.height) >= 2*leastPhoto {
		s = surveyAt(p, scale/2)
	}
	s.findRegions()
	return s
}

func surveyAt(p *Picture, scale float64) *survey {
	width, height := p.Size()
	s := &survey{width: int(math.Ceil(scale * float64(width))), height: int(math.Ceil(scale * float64(height)))}
	small := p.Colors([]sample.Axis{
		{Samples: width, Cells: s.width, Scale: float64(s.width) / float64(width)},
		{Samples: height, Cells: s.height, Scale: float64(s.height) / float64(height)},
	})
	for c := range slices.Chunk(small.Data, 3) {
		s.colors = append(s.colors, rgb(c))
	}
	s.colors = s.blurred(s.colors, 1)
	s.findEdges()
	return s
}

func (s *survey) point(i int) image.Point { return image.Pt(i%s.width, i/s.width) }

// beside returns a pixel's four neighbours. Past the border, the pixel stands in for one.
func (s *survey) beside(i int) [4]int {
	x, y := i%s.width, i/s.width
	return [4]int{i - min(x, 1), i + min(s.width-1-x, 1), i - s.width*min(y, 1), i + s.width*min(s.height-1-y, 1)}
}

func (s *survey) onBorder(i int) bool {
	beside := s.beside(i)
	return slices.Contains(beside[:], i)
}

// blurred adds half a square pixel of variance along each axis with every pass.
func (s *survey) blurred(colors []rgb, passes int) []rgb {
	from, to := slices.Clone(colors), make([]rgb, len(colors))
	for pass := range 2 * passes {
		for i := range from {
			beside := s.beside(i)
			before, after := from[beside[pass%2*2]], from[beside[pass%2*2+1]]
			for c := range to[i] {
				to[i][c] = (before[c] + 2*from[i][c] + after[c]) / 4
			}
		}
		from, to = to, from
	}
	return from
}

// findEdges marks what a blur changes by more than it changes the grain, and the pixels next to that.
func (s *survey) findEdges() {
	sharpness := make([]float32, len(s.colors))
	for i, wide := range s.blurred(s.colors, 10) {
		sharpness[i] = wide.differs(s.colors[i])
	}
	// The quietest quarter is bare paper, even where most of the picture is a desk's grain.
	s.grain = 10 * slices.Sorted(slices.Values(sharpness))[len(sharpness)/4]
	least := max(faintEdge, s.grain)
	s.isEdge = make([]bool, len(s.colors))
	for i, v := range sharpness {
		if v > least {
			s.isEdge[i] = true
			for _, j := range s.beside(i) {
				s.isEdge[j] = true
			}
		}
	}
}

func (s *survey) findRegions() {
	taken := slices.Clone(s.isEdge)
	for first := range taken {
		if !taken[first] {
			taken[first] = true
			s.regions = append(s.regions, s.spread([]int{first}, taken, func(_, _ int) {}))
		}
	}
	slices.SortStableFunc(s.regions, func(a, b []int) int { return cmp.Compare(len(b), len(a)) })
}

// spread takes all the pixels that can be reached from some, nearest first, and returns them after those.
func (s *survey) spread(pixels []int, taken []bool, step func(from, to int)) []int {
	for next := 0; next < len(pixels); next++ {
		for _, to := range s.beside(pixels[next]) {
			if !taken[to] {
				taken[to], pixels = true, append(pixels, to)
				step(pixels[next], to)
			}
		}
	}
	return pixels
}

// nearest gives each pixel the colour of the nearest among some.
func (s *survey) nearest(among []bool) []rgb {
	var pixels []int
	for i, is := range among {
		if is {
			pixels = append(pixels, i)
		}
	}
	colors := slices.Clone(s.colors)
	s.spread(pixels, slices.Clone(among), func(from, to int) { colors[to] = colors[from] })
	return colors
}

// polygon is convex, and runs anticlockwise.
type polygon []image.Point

// leftOf is twice the area of the triangle, and negative if p is right of the line from a to b.
func leftOf(a, b, p image.Point) int { return (b.X-a.X)*(p.Y-a.Y) - (b.Y-a.Y)*(p.X-a.X) }

// hull returns the convex hull of some pixels, by Andrew's monotone chain.
func (s *survey) hull(pixels []bool) (hull polygon) {
	var points []image.Point
	for i, is := range pixels {
		if is {
			points = append(points, s.point(i))
		}
	}
	for range 2 {
		var chain polygon
		for _, p := range points {
			for len(chain) > 1 && leftOf(chain[len(chain)-2], chain[len(chain)-1], p) <= 0 {
				chain = chain[:len(chain)-1]
			}
			chain = append(chain, p)
		}
		hull = append(hull, chain[:len(chain)-1]...)
		slices.Reverse(points)
	}
	return hull
}

func (g polygon) holds(p image.Point) bool {
	for i, a := range g {
		if leftOf(a, g[(i+1)%len(g)], p) < 0 {
			return false
		}
	}
	return true
}

// corners drops the vertices that stand out from their neighbours by less than tolerance, flattest first.
func (g polygon) corners(tolerance float64) polygon {
	g = slices.Clone(g)
	for len(g) > 3 {
		flattest, least := -1, tolerance
		for i, p := range g {
			a, b := g[(i+len(g)-1)%len(g)], g[(i+1)%len(g)]
			if height := float64(leftOf(a, p, b)) / math.Hypot(float64(b.X-a.X), float64(b.Y-a.Y)); height < least {
				flattest, least = i, height
			}
		}
		if flattest < 0 {
			break
		}
		g = slices.Delete(g, flattest, flattest+1)
	}
	return g
}
