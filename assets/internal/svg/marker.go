package svg

import (
	"cmp"
	"maps"
	"math"
	"strings"
)

// markers draws those at the ends and the corners of a figure, such as arrowheads.
func (d *drawing) markers(s state, onto *layer, f figure) {
	for i, corner := range f.corners {
		key := "marker-mid"
		switch i {
		case 0:
			key = "marker-start"
		case len(f.corners) - 1:
			key = "marker-end"
		}
		if marker := d.referred(s.inherited[key]); marker != nil && d.spend(s, 1000) {
			at, heading := f.heading(corner)
			d.marker(s, onto, marker, at, heading, i == 0)
		}
	}
}

// heading returns a corner's place, and the direction in degrees that is halfway between the ways in and out.
func (f figure) heading(c corner) (point, float64) {
	line := f.path[c.line]
	at, sum := line[c.index], point{}
	for _, step := range []int{-1, 1} {
		for tries, i := 0, c.index+step; tries < min(len(line), 8); tries, i = tries+1, i+step {
			if f.closed[c.line] {
				i = (i + len(line)) % len(line)
			}
			if i >= 0 && i < len(line) && line[i] != at {
				sin, cos := math.Sincos(direction(at, line[i]))
				sum = point{X: sum.X + float64(step)*cos, Y: sum.Y + float64(step)*sin}
				break
			}
		}
	}
	return at, direction(point{}, sum) * 180 / math.Pi
}

func (d *drawing) marker(s state, onto *layer, marker *node, at point, heading float64, first bool) {
	in := s.borrow(marker)
	in.inherited = maps.Clone(in.inherited)
	in.inherited["context-fill"], in.inherited["context-stroke"] = s.inherited["fill"], s.inherited["stroke"]
	switch orient := marker.attributes["orient"]; {
	case orient == "auto-start-reverse" && first:
		heading += 180
	case !strings.HasPrefix(orient, "auto"):
		heading, _ = degrees(cmp.Or(orient, "0"))
	}
	scale := 1.0
	if marker.attributes["markerUnits"] != "userSpaceOnUse" {
		scale = s.measure("stroke-width", s.diagonal(), 1)
	}
	width, height := in.measure("markerWidth", s.width, 3), in.measure("markerHeight", s.height, 3)
	in.toPixels = shift(0, 0)
	tip := in.inViewport(width, height).toPixels.apply(point{X: in.across("refX"), Y: in.down("refY")})
	in.toPixels = s.toPixels.times(shift(at.X, at.Y)).times(rotation(heading)).times(scaling(scale, scale)).times(shift(-tip.X, -tip.Y))
	d.viewport(in, onto, width, height)
}
