package svg

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"backdraft/assets/internal/outline"
)

// geometry returns the figure of a path or a basic shape.
func (s state) geometry() figure {
	var data string
	switch n := s.node; n.name {
	case "path":
		if s.has("d") {
			data = strings.Trim(strings.TrimPrefix(n.attributes["d"], "path("), `"')`) // CSS wraps it.
		}
	case "line":
		data = fmt.Sprintf("M%g %g L%g %g", s.across("x1"), s.down("y1"), s.across("x2"), s.down("y2"))
	case "polyline", "polygon":
		if data = "M" + n.attributes["points"]; !s.has("points") {
			return figure{}
		}
		if n.name == "polygon" {
			data += "Z"
		}
	case "rect":
		width, height := s.across("width"), s.down("height")
		x, y := s.radii()
		return roundedBox(s.across("x"), s.down("y"), width, height, min(x, width/2), min(y, height/2))
	case "circle":
		r := s.measure("r", s.diagonal(), 0)
		return roundedBox(s.across("cx")-r, s.down("cy")-r, 2*r, 2*r, r, r)
	case "ellipse":
		x, y := s.radii()
		return roundedBox(s.across("cx")-x, s.down("cy")-y, 2*x, 2*y, x, y)
	}
	f, err := parsePath(data)
	if err != nil {
		s.fail(s.node.errorf("%v", err))
	}
	return f
}

// radii lets either of rx and ry stand for both.
func (s state) radii() (x, y float64) {
	return s.measure("rx", s.width, s.down("ry")), s.measure("ry", s.height, s.across("rx"))
}

// roundedBox starts where SVG starts a rectangle, or with no straight sides an ellipse, so that dashes fall alike.
func roundedBox(x, y, width, height, radiusX, radiusY float64) figure {
	if !(width > 0 && height > 0) {
		return figure{}
	}
	if !(radiusX > 0 && radiusY > 0) {
		radiusX, radiusY = 0, 0
	}
	right, bottom := x+width, y+height
	sides := [][2]point{
		{{X: x + radiusX, Y: y}, {X: right - radiusX, Y: y}},
		{{X: right, Y: y + radiusY}, {X: right, Y: bottom - radiusY}},
		{{X: right - radiusX, Y: bottom}, {X: x + radiusX, Y: bottom}},
		{{X: x, Y: bottom - radiusY}, {X: x, Y: y + radiusY}},
	}
	if 2*radiusX == width && 2*radiusY == height {
		sides = append(sides[1:], sides[0])
	}
	var t tracer
	t.move(sides[0][0])
	for i, side := range sides {
		t.path.Line(side[1])
		t.pen = side[1]
		t.arc(radiusX, radiusY, 0, false, true, sides[(i+1)%4][0])
	}
	return figure{path: t.path, closed: []bool{true}}
}

// stroked returns the outline of a figure's stroke.
func (s state) stroked(f figure) outline.Path {
	pen := outline.Pen{
		Width: s.measure("stroke-width", s.diagonal(), 1), MiterLimit: s.measure("stroke-miterlimit", 1, 4),
		Cap: s.inherited["stroke-linecap"], Join: s.inherited["stroke-linejoin"],
	}
	pattern, scale := s.dashes(), 1.0
	if stated := s.measure("pathLength", 0, 0); stated > 0 && pattern != nil {
		scale = f.length() / stated
	}
	for i := range pattern {
		pattern[i] *= scale
	}
	if !(scale > 0) {
		pattern = nil
	}
	var pieces outline.Path
	for i, line := range f.path {
		if len(line) < 2 || !(pen.Width > 0) {
			continue
		}
		dashes, ok := outline.Path{line}, true
		if pattern != nil {
			dashes, ok = outline.Dash(line, pattern, scale*s.measure("stroke-dashoffset", s.diagonal(), 0), maxPoints/50)
		}
		if !ok || len(pieces)+2*len(line) > maxPoints/4 {
			s.fail(s.node.errorf("%v", errTooDetailed))
			return nil
		}
		for _, dash := range dashes {
			pieces = append(pieces, pen.Stroke(dash, f.closed[i] && pattern == nil)...)
		}
	}
	return pieces
}

func (f figure) length() (total float64) {
	for _, line := range f.path {
		for i := 1; i < len(line); i++ {
			total += math.Hypot(line[i].X-line[i-1].X, line[i].Y-line[i-1].Y)
		}
	}
	return total
}

// dashes returns the pattern of a broken line, or nil.
func (s state) dashes() []float64 {
	text := s.inherited["stroke-dasharray"]
	if text == "none" {
		return nil
	}
	var pattern []float64
	for _, word := range arguments(text) {
		value, ok := length(word, s.diagonal(), s.fontSize)
		if !ok || value < 0 {
			s.unreadable("stroke-dasharray", text)
			return nil
		}
		pattern = append(pattern, value)
	}
	if len(pattern) == 0 || slices.Max(pattern) == 0 {
		return nil
	}
	return pattern
}
