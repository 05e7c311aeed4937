package track

import (
	"slices"

	"backdraft/assets/array"
)

// Field is a velocity on faces, in cells a step. It may have margins.
type Field struct {
	Faces  array.Faces
	Origin [2]float32 // of the picture, in the field's cells
}

// component returns one axis's values, and where a place in the picture lies among them.
func (f Field) component(axis int, at [2]float32) (p plane, x, y float32) {
	a := f.Faces[axis]
	return plane{a.Shape[1], a.Shape[0], a.Data}, f.Origin[0] + at[0] - float32(axis)/2, f.Origin[1] + at[1] - float32(1-axis)/2
}

func (f Field) at(place [2]float32) (velocity [2]float32) {
	for axis := range velocity {
		p, x, y := f.component(axis, place)
		velocity[axis] = p.linear(x, y)
	}
	return velocity
}

// Zero returns a field of zeros on the same faces.
func (f Field) Zero() Field {
	f.Faces = array.Faces{array.New(f.Faces[0].Shape...), array.New(f.Faces[1].Shape...)}
	return f
}

// pull takes a derivative by the velocity at a place. It adds that by the field to slopes, and returns that by the place.
func (f Field) pull(slopes Field, place, by [2]float32) (byPlace [2]float32) {
	for axis, amount := range by {
		p, x, y := f.component(axis, place)
		_, dx, dy := p.sloped(x, y)
		byPlace = along(byPlace, amount, [2]float32{dx, dy})
		p.values = slopes.Faces[axis].Data
		p.deposit(x, y, amount)
	}
	return byPlace
}

func along(place [2]float32, time float32, velocity [2]float32) [2]float32 {
	return [2]float32{place[0] + time*velocity[0], place[1] + time*velocity[1]}
}

// Move carries a place through one step, from one field to the next.
func Move(place [2]float32, from, to Field) [2]float32 {
	end, _, _ := move(place, from, to, 1)
	return end
}

// move carries a place through one step, from one field to the next. A direction of −1 goes back in time.
// It returns too the places at which Kutta's third-order rule asked for the velocity.
func move(place [2]float32, from, to Field, direction float32) (end, middle, ahead [2]float32) {
	first := from.at(place)
	middle = along(place, direction/2, first)
	twice := along(from.at(middle), 1, to.at(middle))
	ahead = along(along(place, -direction, first), direction, twice)
	return along(place, direction/6, along(along(first, 2, twice), 1, to.at(ahead))), middle, ahead
}

// Miss is how far a flow is from a shift, in units of the measurement's own variance.
type Miss struct {
	Loss   float64 // half the sum of squares, from what each node's pixels say
	Excess float64 // the sum of squares from the pair's own smooth flow, less what the pixels bear out, as near an obstacle
}

// Compare traces the fluid through a flow's fields, one for each step from the first frame's to the second's.
// Where those steps span more or less time than the frames do, stretch is the ratio.
// It adds the loss's derivative by each field to slopes.
func (s *Shift) Compare(fields, slopes []Field, stretch float32) (m Miss) {
	e, stops := s.evidence, make([][3][2]float32, len(fields)-1)
	backed := 0.0
	for i, xx := range e.xx.values {
		xy, yy := e.xy.values[i], e.yy.values[i]
		if xx+yy == 0 {
			continue
		}
		chord := [2]float32{s.chords[0].values[i] - s.spread[0].values[i], s.chords[1].values[i] - s.spread[1].values[i]}
		start := along([2]float32{float32(i % e.xx.w), float32(i / e.xx.w)}, -stretch/2, chord)
		place := start
		for step := range stops {
			stops[step][0] = place
			place, stops[step][1], stops[step][2] = move(place, fields[step], fields[step+1], 1)
		}
		dx, dy := (place[0]-start[0])/stretch-chord[0], (place[1]-start[1])/stretch-chord[1]
		ox, oy := s.offsets[0].values[i], s.offsets[1].values[i]
		m.Excess += float64(xx*dx*dx + 2*xy*dx*dy + yy*dy*dy)
		backed += 2 * float64((xx*dx+xy*dy)*ox+(xy*dx+yy*dy)*oy)
		dx, dy = dx-ox, dy-oy
		by := [2]float32{(xx*dx + xy*dy) / stretch, (xy*dx + yy*dy) / stretch}
		m.Loss += float64(stretch*(by[0]*dx+by[1]*dy)) / 2
		for step, stop := range slices.Backward(stops) {
			from, to, byFrom, byTo := fields[step], fields[step+1], slopes[step], slopes[step+1]
			sixth := along([2]float32{}, 1.0/6, by)
			byAhead := to.pull(byTo, stop[2], sixth)
			byTwice := along(byAhead, 2, sixth)
			byMiddle := along(from.pull(byFrom, stop[1], byTwice), 1, to.pull(byTo, stop[1], byTwice))
			byFirst := along(along(sixth, -1, byAhead), 0.5, byMiddle)
			by = along(along(along(by, 1, byAhead), 1, byMiddle), 1, from.pull(byFrom, stop[0], byFirst))
		}
	}
	m.Excess -= max(backed, 0)
	return m
}
