package svg

import (
	"errors"
	"fmt"
	"image"
	"slices"
	"strings"

	"backdraft/assets/internal/outline"
	"backdraft/assets/internal/picture"
	"backdraft/assets/internal/typeset"
)

// These keep a file that refers to itself, or multiplies its parts, from taking all the time or memory.
const (
	maxWork     = 1_000_000_000 // in pixels painted
	maxLayers   = 16
	maxSheets   = 6
	maxWarnings = 8
)

// drawing is a file being drawn, with any that are embedded in it.
type drawing struct {
	*document
	sheet
	work     int
	warnings []string
}

// document is what the elements of one file share.
type document struct {
	byID     map[string]*node
	fonts    map[string]*typeset.Font // that it embeds, by family in lower case
	pictures map[*node]*picture.Picture
	fromPage matrix // from its outermost units to pixels
}

// sheet is the page, or a pattern's tile, with its layers.
type sheet struct {
	bounds image.Rectangle
	spare  []*layer
	layers int
	depth  int // of sheets within each other
}

func (d *drawing) onSheet(s state, bounds image.Rectangle, draw func(*layer)) *image.RGBA {
	outer, page := d.sheet, &layer{RGBA: image.NewRGBA(bounds), window: bounds}
	d.sheet = sheet{bounds: bounds, depth: outer.depth + 1}
	if d.depth > maxSheets {
		s.fail(s.node.errorf("lies within more than %d patterns and embedded pictures, or within itself", maxSheets))
	} else if d.spend(s, bounds.Dx()*bounds.Dy()) {
		draw(page)
	}
	d.sheet = outer
	return page.RGBA
}

func (d *drawing) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); len(d.warnings) < maxWarnings && !slices.Contains(d.warnings, warning) {
		d.warnings = append(d.warnings, warning)
	}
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
		// In a switch, HTML comes with plain text to fall back on.
		if d.spend(s, 10) && isDrawn(child) && (s.node.name != "switch" || child.name != "foreignObject" || !hasFallback(child)) {
			d.element(s.enter(child), onto)
			if s.node.name == "switch" {
				return
			}
		}
	}
}

func hasFallback(n *node) bool {
	return slices.ContainsFunc(n.parent.children, func(other *node) bool { return other.name != "foreignObject" && isDrawn(other) })
}

// isDrawn is false for what is hidden, for notes, and for what is only drawn where it is used.
func isDrawn(n *node) bool {
	if n.attributes["display"] == "none" || n.attributes["requiredExtensions"] != "" {
		return false
	}
	switch n.name {
	case "g", "a", "switch", "svg", "use", "path", "rect", "circle", "ellipse", "line", "polyline", "polygon":
		return true
	case "text", "flowRoot", "foreignObject": // Editors leave empty ones behind.
		written := false
		n.walk(func(part *node) { written = written || strings.TrimSpace(part.text) != "" })
		return written
	}
	return n.name == "image"
}

// element draws one with its opacity, clip and mask.
func (d *drawing) element(s state, onto *layer) {
	if s.depth > maxDepth {
		s.fail(errors.New("this SVG has an element that uses itself"))
	}
	if s.has("mix-blend-mode") {
		d.warn("its blend modes are drawn as normal; export the picture as a PNG to keep them")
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
	if s.extent != nil || opacity == 1 && !s.has("clip-path") && !s.has("mask") && !s.has("filter") {
		d.content(s, onto)
		return
	}
	d.withLayer(s, onto.window, func(group *layer) {
		d.content(s, group)
		d.filter(s, group)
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
		within.toPixels, within.width, within.height = s.toPixels.times(d.box(s)), 1, 1
	}
	within.clipping = key == "clip-path"
	within = within.borrow(cutter)
	d.withLayer(s, group.touched, func(mask *layer) {
		d.children(within, mask)
		d.cutOut(within, mask, "clip-path", "clipPathUnits")
		group.keep(mask, key == "mask" && cutter.attributes["mask-type"] != "alpha")
	})
}

// box takes the unit square to the bounding box of an element's geometry, in its own units.
func (d *drawing) box(s state) matrix {
	s.toPixels, s.extent = shift(0, 0), &outline.Path{}
	d.content(s, nil)
	return unitBox(*s.extent)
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
	case "text":
		d.text(s, onto)
	case "image":
		d.image(s, onto)
	case "flowRoot", "foreignObject":
		s.fail(n.cannotDraw("the <" + n.name + "> element"))
	default:
		d.shape(s, onto)
	}
}

func (d *drawing) viewport(s state, onto *layer, width, height float64) {
	inside := s.inViewport(width, height)
	if overflow := s.node.attributes["overflow"]; overflow == "visible" || overflow == "auto" || s.extent != nil {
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
