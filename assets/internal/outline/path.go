// Package outline fills closed curves, with the covered fraction of each pixel.
package outline

import "math"

// curvePieces is how many straight lines stand for a curve. A quarter circle then strays by 0.02% of its radius.
const curvePieces = 40

// Point is a place in the plane.
type Point struct{ X, Y float64 }

// Path is a list of polylines. Filling closes each of them.
type Path [][]Point

// Move starts a new polyline.
func (p *Path) Move(to Point) { *p = append(*p, []Point{to}) }

// Line extends the last polyline.
func (p *Path) Line(to Point) {
	last := &(*p)[len(*p)-1]
	*last = append(*last, to)
}

// End is where the last polyline ends.
func (p Path) End() Point {
	last := p[len(p)-1]
	return last[len(last)-1]
}

// Curve extends the last polyline by a Bézier curve with two or three more control points.
func (p *Path) Curve(controls ...Point) {
	start := p.End()
	for piece := 1; piece < curvePieces; piece++ {
		t := float64(piece) / curvePieces
		points := [4]Point{start}
		for n := copy(points[1:], controls); n > 0; n-- {
			for i := range n {
				points[i].X += t * (points[i+1].X - points[i].X)
				points[i].Y += t * (points[i+1].Y - points[i].Y)
			}
		}
		p.Line(points[0])
	}
	p.Line(controls[len(controls)-1])
}

// Map returns a copy with every point moved.
func (p Path) Map(move func(Point) Point) Path {
	out := make(Path, len(p))
	for i, line := range p {
		out[i] = make([]Point, len(line))
		for j, point := range line {
			out[i][j] = move(point)
		}
	}
	return out
}

// Bounds returns the corners of the box around the path. With no points, low is above high.
func (p Path) Bounds() (low, high Point) {
	low, high = Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	for _, line := range p {
		for _, point := range line {
			low = Point{min(low.X, point.X), min(low.Y, point.Y)}
			high = Point{max(high.X, point.X), max(high.Y, point.Y)}
		}
	}
	return low, high
}
