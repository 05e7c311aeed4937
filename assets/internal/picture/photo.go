package picture

import (
	"image"
	"image/color"
	"math"
	"slices"
)

// In a photograph of a drawing, light changes gently and ink has sharp edges. So the paper is what
// can be reached without crossing an edge, and ink is judged against the paper beside it.

const (
	leastPhoto    = 96   // pixels along the shorter side
	leastPage     = 0.08 // of the picture
	samePaper     = 0.08 // the most that the paper differs on the two sides of a line
	deepestShadow = 0.42 // of the paper's brightness, for one with a sharp edge
	brightestDesk = 1.5  // over the paper
	widestLight   = 4.5  // the brightest paper over the dimmest; with more, it is a picture of something soft
)

// drawing is a picture whose paper is known.
type drawing struct {
	*survey
	picture *Picture
	isPaper []bool
	page    polygon // nil where the paper fills the picture
}

// drawing returns nil unless the picture is sharp ink on paper. Only a photograph can show a desk or a sharp shadow.
func (p *Picture) drawing(photograph bool) *drawing {
	if width, height := p.Size(); min(width, height) < leastPhoto {
		return nil
	}
	s := newSurvey(p)
	var filling *drawing
	mostBorder := 0
	for _, region := range s.regions {
		if float64(len(region)) < leastPage*float64(len(s.colors)) {
			break
		}
		d := &drawing{survey: s, picture: p, isPaper: make([]bool, len(s.colors))}
		d.addPaper(region)
		d.crossLines()
		if photograph && d.addShadows(d.leavesPage()) {
			d.crossLines()
		}
		if photograph && !d.findPage(3) && d.addShadows(d.reachesBorder) {
			d.crossLines()
		}
		if photograph && d.findPage(1) && d.isPlausible() {
			return d
		}
		d.page = nil
		if border := d.count(func(i int) bool { return d.isPaper[i] && s.onBorder(i) }); border > mostBorder {
			filling, mostBorder = d, border
		}
	}
	if mostBorder < s.width+s.height || !filling.isPlausible() {
		return nil
	}
	return filling
}

func (s *survey) count(is func(pixel int) bool) (count int) {
	for i := range s.colors {
		if is(i) {
			count++
		}
	}
	return count
}

func (d *drawing) addPaper(region []int) {
	for _, i := range region {
		d.isPaper[i] = true
	}
}

func (d *drawing) onPage(i int) bool { return d.page.holds(d.point(i)) }

// rim returns the pixels of a region that lie along an edge.
func (s *survey) rim(region []int) []int {
	return slices.DeleteFunc(slices.Clone(region), func(i int) bool {
		beside := s.beside(i)
		return !slices.ContainsFunc(beside[:], func(j int) bool { return s.isEdge[j] })
	})
}

// crossLines adds the regions that carry on from the paper beyond a line, as the inside of an outline does.
func (d *drawing) crossLines() {
	for added, rounds := true, 0; added && rounds < 4; rounds++ {
		added = false
		light := d.nearest(d.isPaper)
		for _, region := range d.regions {
			if d.isPaper[region[0]] {
				continue
			}
			rim := d.rim(region)
			unlike := slices.DeleteFunc(slices.Clone(rim), func(i int) bool { return d.colors[i].differs(light[i]) < samePaper })
			if 5*len(unlike) < 3*len(rim) {
				d.addPaper(region)
				added = true
			}
		}
	}
}

func (s *survey) reachesBorder(region []int) bool { return slices.ContainsFunc(region, s.onBorder) }

// leavesPage returns a test for a region that runs to the edge of a sheet on a desk, and ends there.
func (d *drawing) leavesPage() func(region []int) bool {
	const reach = 4
	page := d.hull(d.isPaper)
	return func(region []int) bool {
		return len(region) > len(d.colors)/200 && !d.reachesBorder(region) && slices.ContainsFunc(d.rim(region), func(i int) bool {
			return slices.ContainsFunc([]image.Point{{X: reach}, {X: -reach}, {Y: reach}, {Y: -reach}}, func(step image.Point) bool { return !page.holds(d.point(i).Add(step)) })
		})
	}
}

// addShadows adds the regions that come in from outside and are only the paper dimmed, if the ink is plainly darker.
func (d *drawing) addShadows(comesIn func(region []int) bool) (added bool) {
	light := d.nearest(d.isPaper)
	for _, region := range d.regions {
		rim := d.rim(region)
		if d.isPaper[region[0]] || len(rim) == 0 || !comesIn(region) {
			continue
		}
		dimming := func(i int) float32 { return d.colors[i].tone() / light[i].tone() }
		slices.SortFunc(rim, func(i, j int) int { return int(1e4 * (dimming(i) - dimming(j))) })
		typical := rim[len(rim)/2]
		var relit rgb
		for c, v := range d.colors[typical] {
			relit[c] = (v+darkestTone)/dimming(typical) - darkestTone
		}
		darker := d.count(func(i int) bool { return dimming(i) < 0.85*dimming(typical) })
		if dimming(typical) > deepestShadow && dimming(typical) < 1 && relit.differs(light[typical]) < samePaper && darker > len(d.colors)/1000 {
			d.addPaper(region)
			added = true
		}
	}
	return added
}

// findPage reports whether the paper is a sheet on a desk, with at least so many of its sides in view.
func (d *drawing) findPage(leastSides int) bool {
	d.page = d.hull(d.isPaper)
	tolerance := 0.02 * float64(max(d.width, d.height))
	corners, sides := d.page.corners(tolerance), 0
	inner := image.Rect(0, 0, d.width, d.height).Inset(2)
	for i, a := range corners {
		if a.Add(corners[(i+1)%len(corners)]).Div(2).In(inner) {
			sides++
		}
	}
	light := d.nearest(d.isPaper)
	desk := d.count(func(i int) bool { return d.onBorder(i) && !d.onPage(i) })
	// A sheet is seldom much darker than its desk, while a square that is drawn on paper is.
	brighter := d.count(func(i int) bool {
		return d.onBorder(i) && !d.onPage(i) && d.colors[i].tone() > brightestDesk*light[i].tone()
	})
	return sides >= leastSides && sides <= 4 && desk > 0 && brighter < desk/2 && 3*d.count(func(i int) bool { return d.isPaper[i] }) > d.count(d.onPage)
}

// isPlausible wants some ink on the page, and light that could be a room's.
func (d *drawing) isPlausible() bool {
	light := d.nearest(d.isPaper)
	dimmest, brightest := float32(math.MaxFloat32), float32(0)
	for _, c := range light {
		dimmest, brightest = min(dimmest, c.tone()), max(brightest, c.tone())
	}
	// Fainter ink has edges that the grain breaks, and then passes for paper.
	faintest := max(samePaper/2, 5*d.grain)
	inked := d.count(func(i int) bool { return d.colors[i].differs(light[i]) > faintest && d.onPage(i) })
	return inked > len(d.colors)/2000 && brightest < widestLight*dimmest
}

// lightRange returns the dimmest and the brightest that bare paper could be at each pixel.
// They differ along a sharp shadow's edge.
func (d *drawing) lightRange() (low, high []rgb) {
	low = d.blurred(d.nearest(d.isPaper), 2)
	high = slices.Clone(low)
	for range 6 {
		lower, higher := slices.Clone(low), slices.Clone(high)
		for i := range low {
			for _, j := range d.beside(i) {
				if !d.isPaper[i] && low[j].tone() < lower[i].tone() {
					lower[i] = low[j]
				}
				if !d.isPaper[i] && high[j].tone() > higher[i].tone() {
					higher[i] = high[j]
				}
			}
		}
		low, high = lower, higher
	}
	return low, high
}

// pixelOf returns the survey's pixel for one of the picture's.
func (d *drawing) pixelOf(x, y int) int {
	width, height := d.picture.Size()
	return y*d.height/height*d.width + x*d.width/width
}

// mask measures each pixel against the light that falls on it.
func (d *drawing) mask() *Mask {
	low, high := d.lightRange()
	onPage := make([]bool, len(low))
	for i := range onPage {
		onPage[i] = d.onPage(i)
	}
	var grain []uint16
	contrast := d.picture.plane(func(x, y int, c color.RGBA64) uint16 {
		at, sum := d.pixelOf(x, y), 0.0
		if !onPage[at] {
			return 0
		}
		for i, level := range [3]uint16{c.R, c.G, c.B} {
			v := float32(level) / math.MaxUint16
			gap := float64(max(low[at][i]-v, v-high[at][i], 0) / low[at].tone())
			sum += gap * gap
		}
		// Chalk can be many times as bright as its board, so leave room above 1.
		value := uint16(min(math.Sqrt(sum/3)/8, 1) * math.MaxUint16)
		if d.isPaper[at] && (x+y)%7 == 0 {
			grain = append(grain, value)
		}
		return value
	})
	slices.Sort(grain)
	noise := 1.5 * float64(grain[len(grain)*99/100])
	return contrast.inked(contrast.inkLevel(noise, true), noise, true)
}
