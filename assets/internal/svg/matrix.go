package svg

import (
	"math"
	"strings"

	"backdraft/assets/internal/outline"
)

type point = outline.Point

// matrix takes (x, y) to (a·x + c·y + e, b·x + d·y + f), in SVG's order.
type matrix struct{ a, b, c, d, e, f float64 }

func scaling(x, y float64) matrix { return matrix{a: x, d: y} }

func shift(x, y float64) matrix { return matrix{1, 0, 0, 1, x, y} }

func rotation(degrees float64) matrix {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return matrix{a: cos, b: sin, c: -sin, d: cos}
}

func (m matrix) apply(p point) point {
	return point{X: m.a*p.X + m.c*p.Y + m.e, Y: m.b*p.X + m.d*p.Y + m.f}
}

// times is the matrix that applies n, and then m.
func (m matrix) times(n matrix) matrix {
	origin := m.apply(point{X: n.e, Y: n.f})
	return matrix{m.a*n.a + m.c*n.b, m.b*n.a + m.d*n.b, m.a*n.c + m.c*n.d, m.b*n.c + m.d*n.d, origin.X, origin.Y}
}

func (m matrix) inverse() matrix {
	det := m.a*m.d - m.b*m.c
	return matrix{a: m.d / det, b: -m.b / det, c: -m.c / det, d: m.a / det}.times(shift(-m.e, -m.f))
}

// unitBox takes the unit square to a path's bounding box.
func unitBox(path outline.Path) matrix {
	low, high := path.Bounds()
	return matrix{high.X - low.X, 0, 0, high.Y - low.Y, low.X, low.Y}
}

func parseTransform(text string) (matrix, bool) {
	total := shift(0, 0)
	for text = strings.TrimLeft(text, separators); text != "" && text != "none"; text = strings.TrimLeft(text, separators) {
		name, rest, _ := strings.Cut(text, "(")
		list, rest, closed := strings.Cut(rest, ")")
		values, ok := numbers(strings.NewReplacer("px", " ", "deg", " ").Replace(list))
		if angle, isAngle := degrees(strings.TrimSpace(list)); !ok && isAngle {
			values, ok = []float64{angle}, true
		}
		if !closed || !ok {
			return total, false
		}
		step, ok := transformStep(strings.TrimSpace(name), values)
		if !ok {
			return total, false
		}
		total, text = total.times(step), rest
	}
	return total, true
}

func transformStep(name string, v []float64) (matrix, bool) {
	switch n := len(v); {
	case name == "matrix" && n == 6:
		return matrix{v[0], v[1], v[2], v[3], v[4], v[5]}, true
	case (name == "translate" || name == "translateX") && n == 1:
		return shift(v[0], 0), true
	case name == "translateY" && n == 1:
		return shift(0, v[0]), true
	case name == "translate" && n == 2:
		return shift(v[0], v[1]), true
	case name == "scale" && (n == 1 || n == 2):
		return scaling(v[0], v[n-1]), true
	case name == "scaleX" && n == 1:
		return scaling(v[0], 1), true
	case name == "scaleY" && n == 1:
		return scaling(1, v[0]), true
	case name == "rotate" && n == 1:
		return rotation(v[0]), true
	case name == "rotate" && n == 3:
		return shift(v[1], v[2]).times(rotation(v[0])).times(shift(-v[1], -v[2])), true
	case name == "skewX" && n == 1:
		return matrix{a: 1, c: math.Tan(v[0] * math.Pi / 180), d: 1}, true
	case name == "skewY" && n == 1:
		return matrix{a: 1, b: math.Tan(v[0] * math.Pi / 180), d: 1}, true
	}
	return matrix{}, false
}

// fit takes a viewBox to a viewport at the origin, by the rule in preserveAspectRatio.
func fit(box []float64, width, height float64, rule string) matrix {
	x, y := width/box[2], height/box[3]
	if !strings.Contains(rule, "none") {
		scale := min(x, y)
		if strings.Contains(rule, "slice") {
			scale = max(x, y)
		}
		x, y = scale, scale
	}
	margin := func(axis string, spare float64) float64 {
		switch {
		case strings.Contains(rule, axis+"Min"):
			return 0
		case strings.Contains(rule, axis+"Max"):
			return spare
		}
		return spare / 2
	}
	return matrix{x, 0, 0, y, margin("x", width-x*box[2]) - x*box[0], margin("Y", height-y*box[3]) - y*box[1]}
}
