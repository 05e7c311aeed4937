package svg

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"backdraft/assets/internal/outline"
)

// state is what an element takes from those around it.
type state struct {
	drawing       *drawing
	node          *node
	toPixels      matrix
	width, height float64           // of the viewport, for percentages
	inherited     map[string]string // shared with the parent until it differs
	fontSize      float64
	clipping      bool          // within a clipPath, where only geometry counts
	extent        *outline.Path // if set, nothing is painted, and the corners of what would be are added here
	fade          float32       // the opacity of the spans around some letters
	rise          float64       // of their baseline
	depth         int
	failure       *error // the first value that could not be read
}

func inheritedDefaults() map[string]string {
	return map[string]string{
		"fill": "black", "fill-opacity": "1", "fill-rule": "nonzero", "clip-rule": "nonzero", "color": "black",
		"stroke": "none", "stroke-opacity": "1", "stroke-width": "1", "stroke-linecap": "butt", "stroke-linejoin": "miter",
		"stroke-miterlimit": "4", "stroke-dasharray": "none", "stroke-dashoffset": "0", "paint-order": "normal", "visibility": "visible",
		"marker-start": "none", "marker-mid": "none", "marker-end": "none", "context-fill": "none", "context-stroke": "none",
		"font-family": "serif", "font-weight": "normal", "font-style": "normal", "line-height": "normal", "text-anchor": "start", "direction": "ltr",
		"letter-spacing": "normal", "word-spacing": "normal", "white-space": "normal", "space": "default", "writing-mode": "horizontal-tb",
		"dominant-baseline": "auto", "text-transform": "none", "text-decoration": "none", "text-decoration-line": "none",
	}
}

func (s state) fail(err error) {
	if *s.failure == nil {
		*s.failure = err
	}
}

func (s state) unreadable(key, value string) {
	if _, ok := numbers(value); ok && strings.Count(value, ",") == 1 && !strings.ContainsAny(value, " .") {
		s.fail(s.node.errorf("has a decimal comma in %s=%.40q; write %.40s", key, value, strings.Replace(value, ",", ".", 1)))
	}
	s.fail(s.node.errorf("has %s=%.60q, which cannot be read", key, value))
}

func (s state) inherit(n *node) state {
	shared := true
	for key, value := range n.attributes {
		if old, inherits := s.inherited[key]; inherits && value != old && value != "inherit" && value != "unset" && value != "" {
			if shared {
				s.inherited, shared = maps.Clone(s.inherited), false
			}
			s.inherited[key] = value
		}
	}
	if size, ok := length(cmp.Or(fontSizes[n.attributes["font-size"]], n.attributes["font-size"]), s.fontSize, s.fontSize); ok {
		s.fontSize = size
	}
	return s
}

// enter returns the state within an element.
func (s state) enter(n *node) state {
	s = s.inherit(n)
	s.node = n
	s.depth++
	transform, ok := parseTransform(n.attributes["transform"])
	if !ok {
		s.unreadable("transform", n.attributes["transform"])
	}
	if transform != shift(0, 0) && (s.has("transform-origin") || s.has("transform-box")) {
		transform = s.aboutOrigin(transform)
	}
	s.toPixels = s.toPixels.times(transform)
	return s
}

// borrow returns the state within a clip, a mask, a marker or a pattern, which inherits from where it is defined.
func (s state) borrow(n *node) state {
	var around []*node
	for outer := n.parent; outer != nil; outer = outer.parent {
		around = append(around, outer)
	}
	s.inherited, s.fontSize = inheritedDefaults(), 16
	for _, outer := range slices.Backward(around) {
		s = s.inherit(outer)
	}
	s.drawing.spend(s, 1000*len(around))
	return s.enter(n)
}

func (s state) aboutOrigin(transform matrix) matrix {
	origin := cmp.Or(s.node.attributes["transform-origin"], "0 0")
	words := append(arguments(origin), "center", "center")
	if words[0] == "top" || words[0] == "bottom" || words[1] == "left" || words[1] == "right" {
		words[0], words[1] = words[1], words[0]
	}
	box := scaling(s.width, s.height)
	if s.has("transform-box") && s.node.attributes["transform-box"] != "view-box" && s.depth <= maxDepth {
		box = s.drawing.box(s)
	}
	named := strings.NewReplacer("center", "50%", "left", "0", "top", "0", "right", "100%", "bottom", "100%")
	x, okX := length(named.Replace(words[0]), box.a, s.fontSize)
	y, okY := length(named.Replace(words[1]), box.d, s.fontSize)
	if !okX || !okY {
		s.fail(s.node.cannotDraw(fmt.Sprintf("transform-origin %.40q", origin)))
	}
	return shift(box.e+x, box.f+y).times(transform).times(shift(-box.e-x, -box.f-y))
}

// has reports whether the element sets an attribute to anything but its neutral value.
func (s state) has(key string) bool {
	switch s.node.attributes[key] {
	case "", "none", "normal", "auto", "inherit":
		return false
	}
	return true
}

// measure reads a length that is inherited or the element's own. A percentage is of whole.
func (s state) measure(key string, whole, otherwise float64) float64 {
	text, inherits := s.inherited[key]
	if !inherits {
		if text = s.node.attributes[key]; !s.has(key) {
			return otherwise
		}
	}
	value, ok := length(text, whole, s.fontSize)
	if !ok {
		s.unreadable(key, text)
	}
	return value
}

func (s state) across(key string) float64 { return s.measure(key, s.width, 0) }

func (s state) down(key string) float64 { return s.measure(key, s.height, 0) }

func (s state) diagonal() float64 { return math.Hypot(s.width, s.height) / math.Sqrt2 }

func (s state) opacity(key string) float32 { return float32(min(max(s.measure(key, 1, 1), 0), 1)) }

// viewBox returns the element's, or nil.
func (s state) viewBox() []float64 {
	if !s.has("viewBox") {
		return nil
	}
	box, _ := numbers(s.node.attributes["viewBox"])
	if len(box) != 4 || box[2] <= 0 || box[3] <= 0 {
		s.unreadable("viewBox", s.node.attributes["viewBox"])
		return nil
	}
	return box
}

// inViewport returns the state within a viewport of this size at the origin.
func (s state) inViewport(width, height float64) state {
	s.width, s.height = width, height
	if box := s.viewBox(); box != nil {
		s.toPixels = s.toPixels.times(fit(box, width, height, s.node.attributes["preserveAspectRatio"]))
		s.width, s.height = box[2], box[3]
	}
	return s
}
