package svg

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"backdraft/assets/internal/outline"
)

const (
	arcPieces = 160 // in a whole turn
	maxPoints = 5_000_000
)

var errTooDetailed = errors.New("has too much detail to draw; simplify it, or export the picture as a PNG")

// figure is the geometry of an element.
type figure struct {
	path    outline.Path
	closed  []bool   // for each line of the path
	corners []corner // where each command of path data ends
}

// corner is a point of a figure's path.
type corner struct{ line, index int }

// tracer follows a path's commands.
type tracer struct {
	figure
	pen, control point // control is the last curve's, for a smooth one to mirror
	previous     byte
	finished     int // points in the lines before the last
}

func parsePath(data string) (figure, error) {
	const commands, counts = "mlhvcsqtaz", "2211644270"
	var (
		t       tracer
		command byte
	)
	for data = strings.TrimLeft(data, separators); data != ""; data = strings.TrimLeft(data, separators) {
		here := data
		if data[0] >= 'A' {
			command, data = data[0], data[1:]
		} else if command|0x20 == 'z' {
			command = 0
		}
		kind := strings.IndexByte(commands, command|0x20)
		if kind < 0 || t.path == nil && kind > 0 {
			return figure{}, fmt.Errorf("has path data that makes no sense at %.20q", here)
		}
		var args [7]float64
		for i := range int(counts[kind] - '0') {
			var ok bool
			if args[i], data, ok = cutArgument(data, commands[kind] == 'a' && (i == 3 || i == 4)); !ok {
				return figure{}, fmt.Errorf("has path data that lacks a number at %.20q", here)
			}
		}
		t.follow(command, args)
		t.corners = append(t.corners, corner{len(t.path) - 1, len(t.path[len(t.path)-1]) - 1})
		if t.finished+len(t.path[len(t.path)-1]) > maxPoints {
			return figure{}, errTooDetailed
		}
		if kind == 0 {
			command-- // More pairs after a move are lines, and L is the letter before M.
		}
	}
	return t.figure, nil
}

// cutArgument knows that an arc's flags are single digits, which need no space after them.
func cutArgument(data string, flag bool) (float64, string, bool) {
	data = strings.TrimLeft(data, separators)
	if flag && (strings.HasPrefix(data, "0") || strings.HasPrefix(data, "1")) {
		return float64(data[0] - '0'), data[1:], true
	}
	return cutNumber(data)
}

func (t *tracer) move(to point) {
	if len(t.path) > 0 {
		t.finished += len(t.path[len(t.path)-1])
	}
	t.path.Move(to)
	t.closed = append(t.closed, false)
}

func (t *tracer) follow(command byte, args [7]float64) {
	var origin point
	if command >= 'a' {
		origin = t.pen
	}
	at := func(i int) point { return point{X: origin.X + args[i], Y: origin.Y + args[i+1]} }
	mirrored := func(after string) point {
		if strings.IndexByte(after, t.previous) < 0 {
			return t.pen
		}
		return point{X: 2*t.pen.X - t.control.X, Y: 2*t.pen.Y - t.control.Y}
	}
	if command |= 0x20; t.previous == 'z' && command != 'm' {
		t.move(t.pen)
	}
	switch command {
	case 'm':
		t.move(at(0))
	case 'l':
		t.path.Line(at(0))
	case 'h':
		t.path.Line(point{X: origin.X + args[0], Y: t.pen.Y})
	case 'v':
		t.path.Line(point{X: t.pen.X, Y: origin.Y + args[0]})
	case 'c':
		t.path.Curve(at(0), at(2), at(4))
		t.control = at(2)
	case 's':
		t.path.Curve(mirrored("cs"), at(0), at(2))
		t.control = at(0)
	case 'q':
		t.control = at(0)
		t.path.Curve(t.control, at(2))
	case 't':
		t.control = mirrored("qt")
		t.path.Curve(t.control, at(0))
	case 'a':
		t.arc(math.Abs(args[0]), math.Abs(args[1]), args[2], args[3] != 0, args[4] != 0, at(5))
	case 'z':
		t.path.Line(t.path[len(t.path)-1][0])
		t.closed[len(t.closed)-1] = true
	}
	t.pen, t.previous = t.path.End(), command
}

// arc works in the space where the ellipse is a circle.
func (t *tracer) arc(radiusX, radiusY, tilt float64, large, clockwise bool, to point) {
	if radiusX > 0 && radiusY > 0 && to != t.pen {
		ellipse := rotation(tilt).times(scaling(radiusX, radiusY))
		a, b := ellipse.inverse().apply(t.pen), ellipse.inverse().apply(to)
		chord := math.Hypot(b.X-a.X, b.Y-a.Y)
		radius := max(1, chord/2)
		sweep := 2 * math.Asin(chord/2/radius)
		if large {
			sweep = 2*math.Pi - sweep
		}
		if !clockwise {
			sweep = -sweep
		}
		// The centre lies to the side of the tangent at a, which is half the sweep short of the chord.
		start := math.Atan2(b.Y-a.Y, b.X-a.X) - sweep/2 - math.Copysign(math.Pi/2, sweep)
		pieces := math.Ceil(math.Abs(sweep) / (2 * math.Pi) * arcPieces)
		for i := 1.0; i < pieces; i++ {
			sin, cos := math.Sincos(start + sweep*i/pieces)
			t.path.Line(ellipse.apply(point{X: a.X + radius*(cos-math.Cos(start)), Y: a.Y + radius*(sin-math.Sin(start))}))
		}
	}
	t.path.Line(to)
}
