package shape

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"backdraft/assets/internal/outline"
	"backdraft/assets/internal/typeset"
)

const (
	maxLetters = 2000
	lineHeight = 1.15 // in ems
)

// Font is a font file that has been read. It is safe for concurrent use.
type Font struct{ font *typeset.Font }

// ReadFont reads a TrueType, OpenType or WOFF file, or the first font of a collection. Errors start with the name.
func ReadFont(name string, data []byte) (Font, error) {
	font, err := typeset.ReadFont(data)
	return Font{font}, inFile(name, err)
}

// SystemFont returns the file of an installed font that draws a letter, and the font's index in it. The path is empty if there is none.
func SystemFont(letter rune) (path string, index int) { return typeset.FileFor(letter) }

// Text returns the shape of some letters in Go Bold, and in the system's fonts where that lacks one.
// Each line is centred under the one before.
func Text(text string) (Source, error) { return Font{}.Text(text) }

// Text is as the function of that name, with this font before the others.
func (f Font) Text(text string) (Source, error) {
	if count := utf8.RuneCountInString(text); count > maxLetters {
		return nil, fmt.Errorf("the text has %d characters, past the limit of %d", count, maxLetters)
	}
	var (
		letters  outline.Path
		borrowed []rune
	)
	for i, line := range strings.Split(text, "\n") {
		runes := []rune(strings.Map(plainSpace, norm.NFC.String(strings.TrimSpace(line))))
		glyphs, err := typeset.Line(runes, typeset.Style{Font: f.font, Weight: typeset.Bold})
		if err != nil {
			return nil, err
		}
		pen := 0.0
		for _, g := range glyphs {
			pen -= g.Advance / 2
		}
		for _, g := range glyphs {
			letters = append(letters, g.Path.Map(func(p outline.Point) outline.Point {
				return outline.Point{X: p.X + pen, Y: p.Y - lineHeight*float64(i)}
			})...)
			if pen += g.Advance; g.Borrowed && !slices.Contains(borrowed, runes[g.Letter]) {
				borrowed = append(borrowed, runes[g.Letter])
			}
		}
	}
	low, high := letters.Bounds()
	if !(low.X < high.X && low.Y < high.Y) {
		return nil, errors.New("the text is blank, so it has no shape")
	}
	source := placeable{form: newContour(letters)}
	if borrowed != nil {
		source = source.doubting(fmt.Sprintf("its font lacks %.20q, so another stands in; choose a font that has them", string(borrowed)))
	}
	return source, nil
}

func plainSpace(r rune) rune {
	if unicode.IsSpace(r) {
		return ' '
	}
	return r
}
