package outline

import (
	"math"
	"slices"
)

const roundPieces = 48

// Pen draws along a line. Cap and Join take SVG's names: butt, round and square; miter, round and bevel.
type Pen struct {
	Width      float64
	Cap, Join  string
	MiterLimit float64
}

// Stroke returns overlapping pieces that, filled by the NonZero rule, are what the pen draws along a line.
func (pen Pen) Stroke(line []Point, closed bool) Path {
	line = slices.CompactFunc(slices.Clone(line), near)
	if len(line) > 1 && closed && near(line[0], line[len(line)-1]) {
		line = line[:len(line)-1]
	}
	s := stroker{Pen: pen}
	count := len(line)
	if count == 1 {
		s.cap(line[0], Point{1, 0})
		s.cap(line[0], Point{-1, 0})
		return s.pieces
	}
	for i, from := range line {
		before, to := line[(i+count-1)%count], line[(i+1)%count]
		if !closed && i == count-1 {
			s.cap(from, direction(before, from))
			break
		}
		along := direction(from, to)
		s.add(s.aside(from, along, 1), s.aside(from, along, -1), s.aside(to, along, -1), s.aside(to, along, 1))
		if closed || i > 0 {
			s.join(from, direction(before, from), along)
		} else {
			s.cap(from, direction(to, from))
		}
	}
	return s.pieces
}

func near(a, b Point) bool {
	return math.Abs(a.X-b.X)+math.Abs(a.Y-b.Y) <= 1e-12*(math.Abs(a.X)+math.Abs(a.Y))
}

func direction(from, to Point) Point {
	length := math.Hypot(to.X-from.X, to.Y-from.Y)
	return Point{(to.X - from.X) / length, (to.Y - from.Y) / length}
}

type stroker struct {
	Pen
	pieces Path
}

// aside is the point so many half widths to the left of a line.
func (s *stroker) aside(p, along Point, halves float64) Point {
	return Point{p.X - along.Y*halves*s.Width/2, p.Y + along.X*halves*s.Width/2}
}

// add turns every piece the same way round, so that none cancels another.
func (s *stroker) add(piece ...Point) {
	area, first := 0.0, piece[0]
	for i := 2; i < len(piece); i++ {
		a, b := piece[i-1], piece[i]
		area += (a.X-first.X)*(b.Y-first.Y) - (b.X-first.X)*(a.Y-first.Y)
	}
	if area < 0 {
		slices.Reverse(piece)
	}
	s.pieces = append(s.pieces, piece)
}

// wedge adds a slice of the pen's disc, from the left of along through an angle.
func (s *stroker) wedge(p, along Point, angle float64) {
	piece := []Point{p}
	start, count := math.Atan2(along.Y, along.X), math.Ceil(math.Abs(angle)/(2*math.Pi)*roundPieces)
	for i := 0.0; i <= count; i++ {
		sin, cos := math.Sincos(start + angle*i/max(count, 1))
		piece = append(piece, s.aside(p, Point{cos, sin}, 1))
	}
	s.add(piece...)
}

func (s *stroker) cap(p, outward Point) {
	switch s.Cap {
	case "round":
		s.wedge(p, outward, -math.Pi)
	case "square":
		tip := Point{p.X + outward.X*s.Width/2, p.Y + outward.Y*s.Width/2}
		s.add(s.aside(p, outward, 1), s.aside(p, outward, -1), s.aside(tip, outward, -1), s.aside(tip, outward, 1))
	}
}

func (s *stroker) join(p, in, out Point) {
	turn := math.Atan2(in.X*out.Y-in.Y*out.X, in.X*out.X+in.Y*out.Y)
	if turn > 0 { // Make the outside of the bend its left.
		in, out, turn = Point{-out.X, -out.Y}, Point{-in.X, -in.Y}, -turn
	}
	switch reach := 1 / math.Cos(turn/2); {
	case s.Join == "round":
		s.wedge(p, in, turn)
	case s.Join != "bevel" && reach <= s.MiterLimit:
		s.add(p, s.aside(p, in, 1), s.aside(p, direction(Point{-in.X, -in.Y}, out), reach), s.aside(p, out, 1))
	default:
		s.add(p, s.aside(p, in, 1), s.aside(p, out, 1))
	}
}

// Dash cuts a line into dashes. The pattern's lengths are on and off by turns, and start offset before the line does.
// It returns false if there would be more than most.
func Dash(line []Point, pattern []float64, offset float64, most int) (Path, bool) {
	period := 0.0
	for _, length := range pattern {
		period += 2 * length // Twice, since a pattern of odd length swaps on and off.
	}
	turn, left := 0, pattern[0]-math.Mod(math.Mod(offset, period)+period, period)
	for left < 0 {
		turn++
		left += pattern[turn%len(pattern)]
	}
	var dashes Path
	if turn%2 == 0 {
		dashes.Move(line[0])
	}
	for i := 1; i < len(line); i++ {
		from, to := line[i-1], line[i]
		length := math.Hypot(to.X-from.X, to.Y-from.Y)
		for ; left < length; left += pattern[turn%len(pattern)] {
			cut := Point{from.X + (to.X-from.X)*left/length, from.Y + (to.Y-from.Y)*left/length}
			if turn++; turn%2 == 0 {
				dashes.Move(cut)
			} else {
				dashes.Line(cut)
			}
			if len(dashes) > most {
				return nil, false
			}
		}
		if left -= length; turn%2 == 0 {
			dashes.Line(to)
		}
	}
	return dashes, true
}
