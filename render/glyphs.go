package render

import (
	"math"
	"slices"

	"backdraft/render/internal/ink"
)

// flow is a plane of vectors as seen on a canvas.
type flow struct {
	canvas
	vectors grid
	top     float64 // the length at the top of the range
	spacing float64 // between glyphs, in pixels
}

func (c canvas) paintGlyphs(glyphs Glyphs, vectors grid, r Range) {
	f := flow{c, vectors, math.Abs(r.High), c.lineWidth() * 15}
	pen := ink.NewPen(c.NRGBA, c.lineWidth()*0.85)
	if glyphs == Streamlines {
		f.streamlines(pen)
	} else {
		f.arrows(pen)
	}
	pen.PaintBy(contrast)
}

// at returns the direction in the image, and the length as a share of the range, up to 1.
func (f flow) at(p ink.Point) (direction ink.Point, strength float64) {
	place := [3]float64{f.toCell(f.vectors, 0, p.X), f.toCell(f.vectors, 1, p.Y)}
	u, v := f.vectors.at(place, 0), f.vectors.at(place, 1)
	length := math.Sqrt(u*u + v*v)
	if usable := length > 0 && !math.IsInf(length, 0); !usable {
		return ink.Point{}, 0
	}
	return ink.Point{X: u / length, Y: -v / length}, min(length/f.top, 1)
}

// lattice visits evenly spaced points that are fixed to the world, so that they pan with it.
func (f flow) lattice(visit func(ink.Point)) {
	start := func(axis int) float64 {
		return math.Mod((f.sides[axis]/2-f.origin[axis])/f.pixel[axis], f.spacing) - f.spacing/2
	}
	for y := start(1); y < float64(f.Rect.Dy()); y += f.spacing {
		for x := start(0); x < float64(f.Rect.Dx()); x += f.spacing {
			if x >= 0 && y >= 0 {
				visit(ink.Point{X: x, Y: y})
			}
		}
	}
}

func (f flow) arrows(pen *ink.Pen) {
	f.lattice(func(p ink.Point) {
		direction, strength := f.at(p)
		if strength < 0.01 {
			return
		}
		// The square root keeps slow flow readable beside fast.
		size := math.Sqrt(strength)
		half, opacity := 0.47*f.spacing*size, min(0.25+size, 0.95)
		tip := p.Step(direction, half)
		pen.Line(p.Step(direction, -half), tip, opacity)
		arrowhead(pen, tip, direction, 0.6*half, opacity)
	})
}

func arrowhead(pen *ink.Pen, tip, direction ink.Point, size, opacity float64) {
	base, side := tip.Step(direction, -size), ink.Point{X: -direction.Y, Y: direction.X}
	pen.Line(tip, base.Step(side, size/2), opacity)
	pen.Line(tip, base.Step(side, -size/2), opacity)
}

// streamlines keeps its lines apart: each ends where it meets a square that another has crossed.
func (f flow) streamlines(pen *ink.Pen) {
	t := tracer{flow: f, square: f.spacing / 2}
	t.columns = int(float64(f.Rect.Dx())/t.square) + 1
	t.taken = make([]bool, t.columns*(int(float64(f.Rect.Dy())/t.square)+1))
	f.lattice(func(seed ink.Point) {
		if t.taken[t.squareOf(seed)] {
			return
		}
		t.taken[t.squareOf(seed)] = true
		line := t.follow(seed, -1)
		slices.Reverse(line)
		line = append(line, t.follow(seed, 1)[1:]...)
		if len(line) < 12 {
			for _, p := range line {
				t.taken[t.squareOf(p)] = false
			}
			return
		}
		for i := 1; i < len(line); i++ {
			direction, strength := f.at(line[i])
			opacity := min(0.2+0.8*math.Sqrt(strength), 0.85) * min(float64(min(i, len(line)-i))/3, 1)
			pen.Line(line[i-1], line[i], opacity)
			if i == len(line)/2 {
				arrowhead(pen, line[i], direction, f.spacing/4, opacity)
			}
		}
	})
}

type tracer struct {
	flow
	square  float64
	columns int
	taken   []bool
}

func (t tracer) squareOf(p ink.Point) int { return int(p.Y/t.square)*t.columns + int(p.X/t.square) }

// follow marches by the midpoint rule, downstream for a sense of 1 and upstream for −1.
func (t tracer) follow(p ink.Point, sense float64) []ink.Point {
	line, step := []ink.Point{p}, sense*t.square/3
	for lingered := 0; lingered < 8; lingered++ {
		direction, _ := t.at(p)
		direction, strength := t.at(p.Step(direction, step/2))
		next := p.Step(direction, step)
		if strength < 0.005 || next.X < 0 || next.Y < 0 || next.X >= float64(t.Rect.Dx()) || next.Y >= float64(t.Rect.Dy()) {
			break
		}
		if square := t.squareOf(next); square != t.squareOf(p) {
			if t.taken[square] {
				break
			}
			t.taken[square], lingered = true, 0
		}
		p, line = next, append(line, next)
	}
	return line
}
