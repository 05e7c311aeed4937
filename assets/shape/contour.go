package shape

import (
	"errors"
	"math"

	"backdraft/assets/array"
	"backdraft/assets/internal/outline"
)

const scanLines = 32 // in each row of cells

// contour is what some closed lines enclose. It rests in the middle, at the default size.
type contour struct {
	path outline.Path
	ink  bounds
}

func newContour(path outline.Path) contour {
	low, high := path.Bounds()
	return contour{path, bounds{{low.X, high.X}, {low.Y, high.Y}}}
}

func (c contour) rest(g Grid) (bounds, error) { return c.ink.centered(g), nil }

func (c contour) draw(cells []int, at bounds) *array.Array {
	offsetX, scaleX := c.ink[0].onto(at[0])
	offsetY, scaleY := c.ink[1].onto(at[1])
	placed := c.path.Map(func(p outline.Point) outline.Point {
		return outline.Point{X: offsetX + scaleX*p.X, Y: offsetY + scaleY*p.Y}
	})
	cover := array.OnCells(cells, 1)
	outline.Canvas{Width: cells[0], Height: cells[1], Lines: scanLines}.Fill(placed, outline.NonZero, func(x, y int, run []float32) {
		copy(cover.Data[y*cells[0]+x:], run)
	})
	return cover
}

// enclosesArea is false if all points of each line lie in a row.
func (c contour) enclosesArea() bool {
	area := 0.0
	for _, line := range c.path {
		for i := 2; i < len(line); i++ {
			a, b, c := line[0], line[i-1], line[i]
			area += math.Abs((b.X-a.X)*(c.Y-a.Y) - (c.X-a.X)*(b.Y-a.Y))
		}
	}
	return area > 1e-12*c.ink.longest()*c.ink.longest()
}

// Polygon returns what a closed line through some corners encloses. It rests where they are, and in 3D is extruded.
func Polygon(corners [][2]float64) (Source, error) {
	var line []outline.Point
	for _, corner := range corners {
		line = append(line, outline.Point{X: corner[0], Y: corner[1]})
	}
	p := polygon{newContour(outline.Path{line})}
	if !p.enclosesArea() {
		return nil, errors.New("it encloses no area; give three or more corners that are not in a row")
	}
	return placeable{form: p}, nil
}

type polygon struct{ contour }

func (p polygon) rest(g Grid) (bounds, error) { return g.inCells(p.ink, 1), nil }
