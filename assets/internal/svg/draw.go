package svg

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"

	"backdraft/assets/internal/outline"
)

// These keep a file that refers to itself, or multiplies its parts, from taking all the time or memory.
const (
	maxWork   = 1_000_000_000 // in pixels painted
	maxLayers = 16
)

// drawing is a document being drawn.
type drawing struct {
	byID     map[string]*node
	bounds   image.Rectangle
	spare    []*layer
	layers   int
	work     int
	warnings []string
}

// referred finds the element of a link such as "#a" or "url(#a)". Other files are never opened.
func (d *drawing) referred(link string) *node {
	if inner, ok := strings.CutPrefix(link, "url("); ok {
		link, _, _ = strings.Cut(inner, ")")
	}
	if id, local := strings.CutPrefix(strings.Trim(link, ` "'`), "#"); local && id != "" {
		return d.byID[id]
	}
	return nil
}

func (d *drawing) spend(s state, work int) bool {
	if d.work += work; d.work >= maxWork {
		s.fail(fmt.Errorf("this SVG %w", errTooDetailed))
	}
	return *s.failure == nil
}

// withLayer lends out an empty layer.
func (d *drawing) withLayer(s state, window image.Rectangle, use func(*layer)) {
	if len(d.spare) == 0 {
		if d.layers++; d.layers > maxLayers {
			s.fail(s.node.errorf("lies within more than %d clips, masks and see-through groups; export the picture as a PNG", maxLayers))
			return
		}
		d.spare = append(d.spare, &layer{RGBA: image.NewRGBA(d.bounds)})
	}
	l := d.spare[len(d.spare)-1]
	d.spare = d.spare[:len(d.spare)-1]
	l.window = window
	use(l)
	d.spend(s, l.area())
	l.erase()
	d.spare = append(d.spare, l)
}

func (d *drawing) children(s state, onto *layer) {
	for _, child := range s.node.children {
		if d.spend(s, 10) && isDrawn(child) {
			d.element(s.enter(child), onto)
			if s.node.name == "switch" {
				return
			}
		}
	}
}

// isDrawn is false for what is hidden, for notes, and for what is only drawn where it is used.
func isDrawn(n *node) bool {
	if n.attributes["display"] == "none" || n.attributes["requiredExtensions"] != "" {
		return false
	}
	switch n.name {
	case "g", "a", "switch", "svg", "use", "path", "rect", "circle", "ellipse", "line", "polyline", "polygon":
		return true
	case "text", "flowRoot": // Editors leave empty ones behind.
		written := false
		n.walk(func(part *node) { written = written || strings.TrimSpace(part.text) != "" })
		return written
	}
	return n.name == "image" || n.name == "foreignObject"
}

// element draws one with its opacity, clip and mask.
func (d *drawing) element(s state, onto *layer) {
	if s.depth > maxDepth {
		s.fail(errors.New("this SVG has an element that uses itself"))
	}
	for _, key := range []string{"filter", "mix-blend-mode", "vector-effect"} {
		if s.has(key) {
			s.fail(s.node.cannotDraw(fmt.Sprintf("the %s of a <%s>", key, s.node.name)))
		}
	}
	opacity := s.opacity("opacity")
	if s.clipping {
		opacity = 1
	}
	if !d.spend(s, 1000+20*len(s.node.attributes)) || opacity == 0 {
		return
	}
	if s.node.name == "use" {
		s.toPixels = s.toPixels.times(shift(s.across("x"), s.down("y")))
	}
	if opacity == 1 && !s.has("clip-path") && !s.has("mask") {
		d.content(s, onto)
		return
	}
	d.withLayer(s, onto.window, func(group *layer) {
		d.content(s, group)
		d.cutOut(s, group, "clip-path", "clipPathUnits")
		d.cutOut(s, group, "mask", "maskContentUnits")
		group.layOver(onto, opacity)
	})
}

// cutOut keeps only the part of a layer that the element's clip or mask lets through.
func (d *drawing) cutOut(s state, group *layer, key, units string) {
	if !s.has(key) || *s.failure != nil {
		return
	}
	cutter := d.referred(s.node.attributes[key])
	if cutter == nil {
		s.fail(s.node.cannotDraw(fmt.Sprintf("%s %.40q, which is not in this file,", key, s.node.attributes[key])))
		return
	}
	within := s
	if cutter.attributes[units] == "objectBoundingBox" {
		shape := s.geometry().path
		if shape == nil {
			s.fail(s.node.cannotDraw(fmt.Sprintf("a group's %s in objectBoundingBox units", key)))
		}
		within.toPixels, within.width, within.height = s.toPixels.times(unitBox(shape)), 1, 1
	}
	within.inherited, within.clipping = inheritedDefaults(), key == "clip-path"
	within = within.enter(cutter)
	d.withLayer(s, group.touched, func(mask *layer) {
		d.children(within, mask)
		d.cutOut(within, mask, "clip-path", "clipPathUnits")
		group.keep(mask, key == "mask" && cutter.attributes["mask-type"] != "alpha")
	})
}

func (d *drawing) content(s state, onto *layer) {
	switch n := s.node; n.name {
	case "g", "a", "switch":
		d.children(s, onto)
	case "svg":
		if n.parent == nil {
			d.children(s, onto)
			return
		}
		s.toPixels = s.toPixels.times(shift(s.across("x"), s.down("y")))
		d.viewport(s, onto, s.measure("width", s.width, s.width), s.measure("height", s.height, s.height))
	case "use":
		switch used := d.referred(n.attributes["href"]); {
		case used == nil:
			s.fail(n.cannotDraw(fmt.Sprintf("a <use> of %.60q, which is not in this file,", n.attributes["href"])))
		case used.name == "symbol" || used.name == "svg":
			in := s.enter(used)
			d.viewport(in, onto, s.measure("width", s.width, in.measure("width", s.width, s.width)),
				s.measure("height", s.height, in.measure("height", s.height, s.height)))
		case isDrawn(used):
			d.element(s.enter(used), onto)
		}
	case "text", "flowRoot", "image", "foreignObject":
		s.fail(n.cannotDraw("the <" + n.name + "> element"))
	default:
		d.shape(s, onto)
	}
}

func (d *drawing) viewport(s state, onto *layer, width, height float64) {
	inside := s.inViewport(width, height)
	if overflow := s.node.attributes["overflow"]; overflow == "visible" || overflow == "auto" {
		d.children(inside, onto)
		return
	}
	d.withLayer(s, onto.window, func(group *layer) {
		d.children(inside, group)
		d.withLayer(s, group.touched, func(mask *layer) {
			d.fill(s, mask, roundedBox(0, 0, width, height, 0, 0).path, "nonzero", solid(rgba{3: 1}), 1)
			group.keep(mask, false)
		})
		group.layOver(onto, 1)
	})
}

func (d *drawing) shape(s state, onto *layer) {
	if visibility := s.inherited["visibility"]; visibility == "hidden" || visibility == "collapse" {
		return
	}
	d.spend(s, 10*len(s.node.attributes["d"]))
	f := s.geometry()
	if s.clipping {
		d.fill(s, onto, f.path, s.inherited["clip-rule"], solid(rgba{3: 1}), 1)
		return
	}
	for _, key := range []string{"marker", "marker-start", "marker-mid", "marker-end"} {
		if d.referred(s.inherited[key]) != nil {
			s.fail(s.node.cannotDraw("a " + key + ", such as an arrowhead,"))
		}
	}
	order := []string{"fill", "stroke"}
	if before, _, ok := strings.Cut(s.inherited["paint-order"], "stroke"); ok && !strings.Contains(before, "fill") {
		slices.Reverse(order)
	}
	for _, key := range order {
		switch with := d.paint(s, key, f.path); {
		case with == nil:
		case key == "fill":
			d.fill(s, onto, f.path, s.inherited["fill-rule"], with, s.opacity("fill-opacity"))
		default:
			d.fill(s, onto, s.stroked(f), "nonzero", with, s.opacity("stroke-opacity"))
		}
	}
}

func (d *drawing) fill(s state, onto *layer, path outline.Path, ruleName string, with paint, opacity float32) {
	rule := outline.NonZero
	if ruleName == "evenodd" {
		rule = outline.EvenOdd
	}
	toWindow := shift(-float64(onto.window.Min.X), -float64(onto.window.Min.Y)).times(s.toPixels)
	if path = path.Map(toWindow.apply); len(path) > 0 && d.spend(s, onto.cost(path)) {
		onto.fill(path, rule, with, opacity)
	}
}
