// Package typeset turns a line of text in any script into outlines.
package typeset

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"unicode"

	"github.com/go-text/typesetting/bidi"
	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"

	"backdraft/assets/internal/outline"
)

// em is the size at which text is shaped: that of most fonts, so that nothing is rounded.
const em = 2048

// Weights, as in CSS.
const (
	Regular = 400
	Bold    = 700
)

// Style chooses the font for each letter: the first that has it among Font, the system's best
// match for Families, the Go fonts, and the rest of the system's.
type Style struct {
	Font     *Font
	Families []string
	Weight   int
	Italic   bool
}

// Glyph is a letter, a mark or a ligature, one unit to the em, from the pen on the baseline with y up.
type Glyph struct {
	Path     outline.Path
	Advance  float64
	Letter   int  // the index of its first rune
	Borrowed bool // the style's Font lacks it
}

// lock guards the fonts, whose faces keep caches.
var lock sync.Mutex

// Line returns the glyphs of some text from left to right, joined and ordered as its scripts require.
// A character that no font has is an error.
func Line(text []rune, style Style) (glyphs []Glyph, err error) {
	lock.Lock()
	defer lock.Unlock()
	defer survive(&err)
	var (
		shaper    shaping.HarfbuzzShaper
		segmenter shaping.Segmenter
		faces     = &chooser{Style: style, weighted: map[*font.Font]*font.Face{}}
	)
	for _, run := range visualRuns(text) {
		input := shaping.Input{Text: text, RunStart: run.Start, RunEnd: run.End, Size: fixed.I(em)}
		if !run.IsLeftToRight() {
			input.Direction = di.DirectionRTL
		}
		parts := segmenter.Split(input, faces)
		if !run.IsLeftToRight() {
			slices.Reverse(parts)
		}
		for _, part := range parts {
			if part.Face == nil { // It is only spaces.
				part.Face = faces.ResolveFace(' ')
			}
			for _, g := range shaper.ShapeNoExtents(part).Glyphs {
				letter := text[g.TextIndex()]
				glyph := Glyph{Advance: float64(g.Advance) / (64 * em), Letter: g.TextIndex()}
				switch {
				case unicode.IsSpace(letter) && g.GlyphID == 0:
				case g.GlyphID == 0, unicode.IsControl(letter):
					return nil, missing(text[g.TextIndex():], part.Face)
				default:
					glyph.Path = trace(part.Face, g)
					glyph.Borrowed = style.Font != nil && part.Face != style.Font.face && glyph.Path != nil
				}
				glyphs = append(glyphs, glyph)
			}
		}
	}
	return glyphs, nil
}

func missing(rest []rune, face *font.Face) error {
	r := rest[max(slices.IndexFunc(rest, func(r rune) bool { return unicode.IsControl(r) || !draws(face, r) }), 0)]
	return fmt.Errorf("no font on this system has an outline for %q (%U); install one, such as Noto Sans for its script, or name its file with font", r, r)
}

// survive turns a panic into an error: the font library trusts a font's tables further than it should.
func survive(err *error) {
	if recover() != nil {
		*err = errors.New("the font is damaged")
	}
}

// RightToLeft reports whether text starts in a script that runs that way.
func RightToLeft(text []rune) bool {
	first := slices.IndexFunc(text, unicode.IsLetter)
	return first >= 0 && !visualRuns(text[first : first+1])[0].IsLeftToRight()
}

// visualRuns splits text where its direction changes, and orders the runs by rule L2 of Unicode's bidirectional algorithm.
func visualRuns(text []rune) (runs []bidi.Run) {
	found, deepest := new(bidi.Paragraph).Segment(text, bidi.Neutral), bidi.Level(0)
	for i := range found.NumRuns() {
		runs, deepest = append(runs, found.Run(i)), max(deepest, found.Run(i).Level)
	}
	for level := deepest; level > 0; level-- {
		for first := 0; first < len(runs); first++ {
			end := first
			for end < len(runs) && runs[end].Level >= level {
				end++
			}
			slices.Reverse(runs[first:end])
			first = end
		}
	}
	return runs
}

func trace(face *font.Face, g shaping.Glyph) (path outline.Path) {
	drawn, _ := face.GlyphDataOutline(g.GlyphID)
	unit := float64(face.Upem())
	for _, s := range drawn.Segments {
		var p [3]outline.Point
		for i, arg := range s.Args {
			if face == goBold() { // Whole units keep its letters exactly those of the first release.
				arg.X, arg.Y = float32(int(arg.X)), float32(int(arg.Y))
			}
			p[i] = outline.Point{X: float64(g.XOffset)/(64*em) + float64(arg.X)/unit, Y: float64(g.YOffset)/(64*em) + float64(arg.Y)/unit}
		}
		switch {
		case s.Op == opentype.SegmentOpMoveTo, path == nil:
			path.Move(p[0])
		case s.Op == opentype.SegmentOpLineTo:
			path.Line(p[0])
		case s.Op == opentype.SegmentOpQuadTo:
			path.Curve(p[0], p[1])
		default:
			path.Curve(p[0], p[1], p[2])
		}
	}
	return path
}
