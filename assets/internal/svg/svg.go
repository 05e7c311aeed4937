// Package svg draws SVG pictures: paths and basic shapes, text, embedded images, strokes, markers,
// gradients, patterns, style sheets, clips and masks. Anything else that would change the picture
// is a warning or an error that names it. docs/architecture.md says why no library does this.
package svg

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"strings"

	"backdraft/assets/internal/picture"
	"backdraft/assets/internal/textfile"
	"backdraft/assets/internal/typeset"
)

// ErrUnknown says that the data is not an SVG.
var ErrUnknown = errors.New("it is not an SVG")

// Draw renders an SVG, or a compressed one, with its longest side so many pixels.
// It also returns a warning for each thing that it draws otherwise than a browser would.
func Draw(data []byte, longest int) (*image.RGBA, []string, error) {
	var d drawing
	img, err := d.page(data, longest)
	return img, d.warnings, err
}

// page draws a document of its own, at this drawing's expense.
func (d *drawing) page(data []byte, longest int) (*image.RGBA, error) {
	text, ok := markup(data)
	if !ok {
		return nil, ErrUnknown
	}
	root, err := parse(text)
	if err != nil {
		return nil, err
	}
	if root.name != "svg" {
		return nil, fmt.Errorf("it is a <%.40s> document, not an SVG; save the picture itself", root.name)
	}
	outer := d.document
	d.document = &document{byID: map[string]*node{}, fonts: map[string]*typeset.Font{}, pictures: map[*node]*picture.Picture{}}
	defer func() { d.document = outer }()
	if err := d.applyStyles(root); err != nil {
		return nil, err
	}
	root.walk(func(n *node) {
		if id := n.attributes["id"]; d.byID[id] == nil {
			d.byID[id] = n
		}
	})
	var failure error
	s := state{drawing: d, node: root, inherited: inheritedDefaults(), fontSize: 16, fade: 1, failure: &failure}
	width, height := pageSize(s)
	if failure != nil {
		return nil, failure
	}
	scale := float64(longest) / max(width, height)
	bounds := image.Rect(0, 0, max(int(math.Round(scale*width)), 1), max(int(math.Round(scale*height)), 1))
	s.toPixels = scaling(float64(bounds.Dx())/width, float64(bounds.Dy())/height)
	s.width, s.height, d.fromPage = width, height, s.toPixels
	img := d.onSheet(s, bounds, func(page *layer) {
		for _, key := range []string{"background", "background-color"} {
			if c, ok := parseColor(root.attributes[key]); ok {
				d.fill(s, page, roundedBox(0, 0, width, height, 0, 0).path, "nonzero", solid(c), 1)
			}
		}
		d.element(s.enter(root).inViewport(width, height), page)
	})
	return img, failure
}

// markup returns the text of data that looks like an SVG.
func markup(data []byte) ([]byte, bool) {
	if zipped, err := gzip.NewReader(bytes.NewReader(data)); err == nil {
		data, _ = io.ReadAll(io.LimitReader(zipped, maxBytes+1)) // What is cut short fails to parse.
	}
	if !bytes.HasPrefix(bytes.TrimSpace(textfile.Normalize(data[:min(len(data), 1024)])), []byte("<")) {
		return nil, false
	}
	text := textfile.Normalize(data)
	return text, bytes.Contains(text, []byte("<svg")) || bytes.Contains(text, []byte(":svg"))
}

// pageSize takes what width and height leave open from the viewBox.
func pageSize(s state) (width, height float64) {
	side := func(key string) float64 {
		if strings.HasSuffix(s.node.attributes[key], "%") {
			return 0
		}
		return s.measure(key, 0, 0)
	}
	width, height = side("width"), side("height")
	if !(width > 0 && height > 0) {
		if box := s.viewBox(); box != nil {
			width, height = box[2], box[3]
		}
	}
	if !(width > 1e-30 && height > 1e-30) {
		s.fail(s.node.errorf(`has no size; give it a width and a height, or a viewBox such as "0 0 100 100"`))
	}
	return width, height
}
