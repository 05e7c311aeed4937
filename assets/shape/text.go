package shape

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"backdraft/assets/array"
	"backdraft/assets/internal/outline"
	"backdraft/assets/internal/typeset"
)

const (
	maxLetters = 2000
	lineHeight = 1.15 // in ems
	scanLines  = 32   // in each row of cells
)

// Text returns the shape of some letters in Go Bold. Each line is centred under the one before.
func Text(text string) (Source, error) {
	if count := utf8.RuneCountInString(text); count > maxLetters {
		return nil, fmt.Errorf("the text has %d characters, past the limit of %d", count, maxLetters)
	}
	var letters outline.Path
	for i, line := range strings.Split(text, "\n") {
		path, advance, err := typeset.Line(strings.TrimSpace(line))
		if err != nil {
			return nil, err
		}
		letters = append(letters, path.Map(func(p outline.Point) outline.Point {
			return outline.Point{X: p.X - advance/2, Y: p.Y - lineHeight*float64(i)}
		})...)
	}
	low, high := letters.Bounds()
	if !(low.X < high.X && low.Y < high.Y) {
		return nil, errors.New("the text is blank, so it has no shape")
	}
	return placeable{form: lettering{letters, bounds{{low.X, high.X}, {low.Y, high.Y}}}}, nil
}

type lettering struct {
	path outline.Path
	ink  bounds
}

func (l lettering) rest(g Grid) (bounds, error) { return l.ink.centered(g), nil }

func (l lettering) draw(cells []int, at bounds) *array.Array {
	offsetX, scaleX := l.ink[0].onto(at[0])
	offsetY, scaleY := l.ink[1].onto(at[1])
	placed := l.path.Map(func(p outline.Point) outline.Point {
		return outline.Point{X: offsetX + scaleX*p.X, Y: offsetY + scaleY*p.Y}
	})
	cover := array.OnCells(cells, 1)
	outline.Canvas{Width: cells[0], Height: cells[1], Lines: scanLines}.Fill(placed, outline.NonZero, func(x, y int, run []float32) {
		copy(cover.Data[y*cells[0]+x:], run)
	})
	return cover
}
