package svg

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
	"strings"

	"backdraft/assets/internal/outline"
)

// paint is a colour for each place, in pixels.
type paint func(point) rgba

func solid(c rgba) paint { return func(point) rgba { return c } }

// paint returns an element's fill or stroke, or nil for none.
func (d *drawing) paint(s state, key string, shape outline.Path) paint {
	text := s.inherited[key]
	if text == "context-fill" || text == "context-stroke" {
		text = s.inherited[text]
	}
	if strings.HasPrefix(text, "url(") {
		switch server := d.referred(text); {
		case server == nil:
			_, fallback, _ := strings.Cut(text, ")")
			if text = strings.TrimSpace(fallback); text == "" {
				s.fail(s.node.errorf("has %s=%.60q, which is not in this file", key, s.inherited[key]))
			}
		case server.name == "linearGradient" || server.name == "radialGradient":
			return d.gradient(s, server, shape)
		case server.name == "pattern":
			return d.pattern(s, server, shape)
		default:
			s.fail(s.node.cannotDraw(fmt.Sprintf("a %s with a <%.40s>", key, server.name)))
		}
	}
	if c := s.color(key, text); c[3] > 0 {
		return solid(c)
	}
	return nil
}

func (s state) color(key, text string) rgba {
	if strings.EqualFold(text, "currentColor") {
		text = s.inherited["color"]
	}
	c, ok := parseColor(text)
	if !ok {
		s.unreadable(key, text)
	}
	return c
}

type stop struct {
	offset float64
	color  rgba
}

func (d *drawing) gradient(s state, server *node, shape outline.Path) paint {
	merged, content := d.resolve(s, server, func(n *node) bool { return n.name == "stop" })
	if content == nil {
		return nil
	}
	stops := s.stops(content)
	s.node = merged
	attributes := s.node.attributes
	if attributes["gradientUnits"] != "userSpaceOnUse" {
		s.toPixels, s.width, s.height = s.toPixels.times(unitBox(shape)), 1, 1
	}
	transform, ok := parseTransform(attributes["gradientTransform"])
	if !ok {
		s.unreadable("gradientTransform", attributes["gradientTransform"])
	}
	fromPixels, progress := s.toPixels.times(transform).inverse(), s.linearProgress()
	if server.name == "radialGradient" {
		progress = s.radialProgress()
	}
	spread := attributes["spreadMethod"]
	return func(p point) rgba {
		t := progress(fromPixels.apply(p))
		switch spread {
		case "repeat":
			t -= math.Floor(t)
		case "reflect":
			t = math.Abs(t - 2*math.Round(t/2))
		}
		return colorAt(stops, t)
	}
}

// resolve follows a gradient's or a pattern's links to others. It returns all their attributes, and
// the first of them that has a child of the right kind.
func (d *drawing) resolve(s state, server *node, isContent func(*node) bool) (merged, content *node) {
	merged = &node{name: server.name, line: server.line, attributes: map[string]string{}}
	for links := 0; server != nil && links < 16; links++ {
		own := maps.Clone(server.attributes)
		maps.Copy(own, merged.attributes)
		merged.attributes = own
		d.spend(s, 100*len(server.children))
		if content == nil && slices.ContainsFunc(server.children, isContent) {
			content = server
		}
		server = d.referred(server.attributes["href"])
	}
	return merged, content
}

func (s state) stops(server *node) []stop {
	var stops []stop
	offset := 0.0
	for _, s.node = range server.children {
		if s.node.name == "stop" {
			offset = min(max(s.measure("offset", 1, 0), offset), 1)
			c := s.color("stop-color", cmp.Or(s.node.attributes["stop-color"], "black"))
			c[3] *= s.opacity("stop-opacity")
			stops = append(stops, stop{offset, c})
		}
	}
	return stops
}

func (s state) linearProgress() func(point) float64 {
	x, y := s.across("x1"), s.down("y1")
	dx, dy := s.measure("x2", s.width, s.width)-x, s.down("y2")-y
	return func(p point) float64 { return ((p.X-x)*dx + (p.Y-y)*dy) / (dx*dx + dy*dy) }
}

// radialProgress finds which circle, of those that grow from the focus to the rim, a point lies on.
func (s state) radialProgress() func(point) float64 {
	x, y := s.measure("cx", s.width, s.width/2), s.measure("cy", s.height, s.height/2)
	focusX, focusY, inner := s.measure("fx", s.width, x), s.measure("fy", s.height, y), s.measure("fr", s.diagonal(), 0)
	dx, dy, growth := x-focusX, y-focusY, s.measure("r", s.diagonal(), s.diagonal()/2)-inner
	a := growth*growth - dx*dx - dy*dy
	return func(p point) float64 {
		px, py := p.X-focusX, p.Y-focusY
		b, c := px*dx+py*dy+inner*growth, px*px+py*py-inner*inner
		return c / (b + math.Sqrt(b*b+a*c))
	}
}

// colorAt gives the last colour for a t that is not a number, as a gradient of no length does.
func colorAt(stops []stop, t float64) rgba {
	next := sort.Search(len(stops), func(i int) bool { return stops[i].offset > t })
	if next == 0 || next == len(stops) {
		return stops[max(next-1, 0)].color
	}
	from, to := stops[next-1], stops[next]
	share := float32((t - from.offset) / (to.offset - from.offset))
	for i := range from.color {
		from.color[i] += share * (to.color[i] - from.color[i])
	}
	return from.color
}
