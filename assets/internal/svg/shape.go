package svg

import (
	"slices"
	"strings"

	"backdraft/assets/internal/outline"
)

func (d *drawing) shape(s state, onto *layer) {
	d.spend(s, 10*len(s.node.attributes["d"]))
	f, rule := s.geometry(), s.inherited["fill-rule"]
	if s.clipping {
		rule = s.inherited["clip-rule"]
	}
	if d.figure(s, onto, f, rule, f.path) {
		d.markers(s, onto, f)
	}
}

// figure fills and strokes one, and reports whether it has painted. A gradient or a pattern is sized to whole.
func (d *drawing) figure(s state, onto *layer, f figure, rule string, whole outline.Path) bool {
	if visibility := s.inherited["visibility"]; visibility == "hidden" || visibility == "collapse" {
		return false
	}
	if s.clipping || s.extent != nil {
		d.fill(s, onto, f.path, rule, solid(rgba{3: 1}), 1)
		return false
	}
	order := []string{"fill", "stroke"}
	if before, _, ok := strings.Cut(s.inherited["paint-order"], "stroke"); ok && !strings.Contains(before, "fill") {
		slices.Reverse(order)
	}
	for _, key := range order {
		switch with, opacity := d.paint(s, key, whole), s.fade*s.opacity(key+"-opacity"); {
		case with == nil:
		case key == "fill":
			d.fill(s, onto, f.path, rule, with, opacity)
		case s.node.attributes["vector-effect"] == "non-scaling-stroke":
			onPage, moved := s, f
			onPage.toPixels, moved.path = d.fromPage, f.path.Map(d.fromPage.inverse().times(s.toPixels).apply)
			d.fill(onPage, onto, s.stroked(moved), "nonzero", with, opacity)
		default:
			d.fill(s, onto, s.stroked(f), "nonzero", with, opacity)
		}
	}
	return true
}

func (d *drawing) fill(s state, onto *layer, path outline.Path, ruleName string, with paint, opacity float32) {
	if s.extent != nil {
		low, high := path.Map(s.toPixels.apply).Bounds()
		if low.X <= high.X {
			*s.extent = append(*s.extent, []point{low, high})
		}
		return
	}
	rule := outline.NonZero
	if ruleName == "evenodd" {
		rule = outline.EvenOdd
	}
	toWindow := shift(-float64(onto.window.Min.X), -float64(onto.window.Min.Y)).times(s.toPixels)
	if path = path.Map(toWindow.apply); len(path) > 0 && d.spend(s, onto.cost(path)) {
		onto.fill(path, rule, with, opacity)
	}
}
