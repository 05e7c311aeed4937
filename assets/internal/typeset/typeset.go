// Package typeset turns a line of text into outlines in the Go fonts.
package typeset

import (
	"fmt"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"

	"backdraft/assets/internal/outline"
)

// em is the size at which glyphs are loaded: the fonts' own, so that nothing is rounded.
const em = fixed.Int26_6(2048)

// Line sets text in Go Bold, one unit to the em, from the origin along the baseline with y up.
// It also returns how far the pen moved. A character that the font lacks is an error.
func Line(text string) (path outline.Path, advance float64, err error) {
	face, err := sfnt.Parse(gobold.TTF)
	if err != nil {
		return nil, 0, err
	}
	var buffer sfnt.Buffer
	for _, r := range norm.NFC.String(text) {
		if unicode.In(r, unicode.Cf, unicode.Variation_Selector) {
			continue
		}
		if unicode.IsSpace(r) {
			r = ' '
		}
		glyph, err := face.GlyphIndex(&buffer, r)
		if err != nil || glyph == 0 || unicode.IsControl(r) {
			return nil, 0, fmt.Errorf("the built-in font has no %q (%U); it covers Latin, Greek and Cyrillic, so draw other letters into an image", r, r)
		}
		segments, err := face.LoadGlyph(&buffer, glyph, em, nil)
		if err != nil {
			return nil, 0, err
		}
		path = append(path, trace(segments, advance)...)
		width, err := face.GlyphAdvance(&buffer, glyph, em, font.HintingNone)
		if err != nil {
			return nil, 0, err
		}
		advance += float64(width) / float64(em)
	}
	return path, advance, nil
}

func trace(segments sfnt.Segments, pen float64) outline.Path {
	var path outline.Path
	for _, s := range segments {
		var p [3]outline.Point
		for i, arg := range s.Args {
			p[i] = outline.Point{X: pen + float64(arg.X)/float64(em), Y: -float64(arg.Y) / float64(em)}
		}
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo:
			path.Curve(p[0], p[1])
		case sfnt.SegmentOpCubeTo:
			path.Curve(p[0], p[1], p[2])
		}
	}
	return path
}
