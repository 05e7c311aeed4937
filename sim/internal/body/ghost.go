package body

import (
	"math"

	"backdraft/sim/lattice"
)

// Tap is one term of a stencil: a weight on a stored face.
type Tap struct {
	Axis, Index int
	Weight      float64
}

// Stencil gives a value from the flow nearby and a body's motion.
type Stencil struct {
	Taps []Tap
	// The motion adds ByVelocity·Velocity + BySpin·Spin, and Flex if it is the body's own, which changes its shape.
	ByVelocity, BySpin Vec
	Flex               float64
}

// Offset is what a motion adds to the sum of the taps.
func (s Stencil) Offset(m Motion) float64 {
	offset := s.ByVelocity.Dot(m.Velocity) + s.BySpin.Dot(m.Spin)
	if m.Flexes() {
		offset += s.Flex
	}
	return offset
}

// Apply gives the stencil's value in a flow, as [axis][stored face].
func (s Stencil) Apply(flow [][]float32, m Motion) float64 {
	sum := s.Offset(m)
	for _, tap := range s.Taps {
		sum += tap.Weight * float64(flow[tap.Axis][tap.Index])
	}
	return sum
}

// addMotion adds the body's velocity at a point, dotted with a direction.
func (s *Stencil) addMotion(b *Body, x, direction Vec) {
	s.ByVelocity = s.ByVelocity.Plus(1, direction)
	s.BySpin = s.BySpin.Plus(1, x.Plus(-1, b.Motion.Center).Cross(direction))
	s.Flex += b.Motion.flex.at(x.Plus(-1, b.Motion.Center)).Dot(direction)
}

// IsGhost reports whether a covered face takes its value from the flow outside: see Ghost.
func (c *Cut) IsGhost(f Face) bool {
	index, stored := c.Index(c.Grid.Faces, f.At)
	return stored && f.Distance > -ghostDepth && c.Open[f.Axis][index] < 0.5 && (f.Covered >= 0.5 || c.Open[f.Axis][index] == 0 && f.Covered > 0.25)
}

// probe interpolates one component at a point from the faces that are mostly open.
type probe struct {
	taps   [8]Tap
	count  int
	place  Vec  // the taps' mean, which is the point itself if none was left out
	intact bool // none was
}

func (c *Cut) probe(axis int, x Vec) (p probe) {
	dim, total := len(c.Cells), 0.0
	for corner := range 1 << dim {
		at, weight := [3]int{}, 1.0
		for a := range dim {
			offset := x[a] - 0.5*float64(min(a^axis, 1))
			up := corner >> a & 1
			at[a], weight = int(math.Floor(offset))+up, weight*math.Abs(float64(1-up)-(offset-math.Floor(offset)))
		}
		if index, stored := c.Index(c.Grid.Faces, at); stored && weight > 0 && c.Open[axis][index] >= 0.5 {
			p.taps[p.count], p.count, total = Tap{axis, index, weight}, p.count+1, total+weight
			p.place = p.place.Plus(weight, lattice.FacePlace(at, axis))
		}
	}
	if total < 0.05 {
		return probe{}
	}
	for i := range p.count {
		p.taps[i].Weight /= total
	}
	p.place, p.intact = Vec{}.Plus(1/total, p.place), total > 0.999
	p.place[2] *= float64(dim - 2)
	return p
}

// add adds a multiple of a probe's value, and another multiple of that relative to the body.
func (s *Stencil) add(p probe, b *Body, absolute, relative float64) {
	for _, tap := range p.taps[:p.count] {
		tap.Weight *= absolute + relative
		s.Taps = append(s.Taps, tap)
	}
	if p.count > 0 {
		s.addMotion(b, p.place, Vec{}.Plus(-relative, Along(p.taps[0].Axis)))
	}
}

// probeDistance is the least from the outline at which a probe touches no face inside it.
func probeDistance(normal Vec) float64 {
	return math.Abs(normal[0]) + math.Abs(normal[1]) + math.Abs(normal[2]) + 0.05
}

// profile adds slope × a + bend × b, where one component of the flow relative to a no-slip body is
// slope × d + bend × d² at a distance d along a face's normal. With no room for two probes it is a straight line.
func (c *Cut) profile(s *Stencil, f Face, a, b float64) {
	body, x := &c.Bodies[f.Body], f.Place(len(c.Cells))
	near := probeDistance(f.Normal)
	far := near + 1.5
	first, second := c.probe(f.Axis, x.Plus(near-f.Distance, f.Normal)), c.probe(f.Axis, x.Plus(far-f.Distance, f.Normal))
	if !first.intact || !second.intact {
		s.add(first, body, 0, a/near)
		return
	}
	s.add(first, body, 0, (a*far-b)/(near*(far-near)))
	s.add(second, body, 0, (b-a*near)/(far*(far-near)))
}

// Ghost continues the flow smoothly to a face inside a body, so that plain stencils outside feel the true outline.
//
// On a no-slip surface the flow relative to the body passes through zero at the outline. On a slip surface only
// its normal part does, and the rest is continued with no vorticity.
func (c *Cut) Ghost(f Face) (s Stencil) {
	b, dim, d := &c.Bodies[f.Body], len(c.Cells), min(f.Distance, 0)
	x, n, e := f.Place(dim), f.Normal, Along(f.Axis)
	if b.NoSlip {
		s.addMotion(b, x, e)
		c.profile(&s, f, d, min(d*d, 1)) // Any deeper, the parabola would amplify noise.
		return s
	}
	near := probeDistance(n)
	// How the probe's place moves as the face's does: further than that, outside a convex outline.
	spread := Vec{}.Plus((near-d)/2, b.normal(x.Plus(1, e), dim).Plus(-1, b.normal(x.Plus(-1, e), dim)))
	spread = spread.Plus(-spread.Dot(n), n)
	tangent := e.Plus(-n[f.Axis], n)
	tangent = tangent.Plus(min(1, 0.7/max(spread.Length(), 1e-9)), spread)
	s.addMotion(b, x, Vec{}.Plus(n[f.Axis], n))
	for axis := range dim {
		s.add(c.probe(axis, x.Plus(near-d, n)), b, tangent[axis], n[f.Axis]*n[axis]*max(d/near, -1))
	}
	return s
}

// Shear is the slope along the normal, at the outline by a face, of that face's component of the flow relative to a no-slip body.
func (c *Cut) Shear(f Face) (s Stencil) {
	c.profile(&s, f, 1, 0)
	return s
}

// Outflow is the sum of a flow's rises from a ghost face to the open faces beside it. Times the viscosity, that is the drag on the body there.
func (c *Cut) Outflow(f Face, flow [][]float32) (sum float64) {
	own, _ := c.Index(c.Grid.Faces, f.At)
	for axis := range c.Cells {
		for side := -1; side <= 1; side += 2 {
			at := f.At
			at[axis] += side
			if next, stored := c.Index(c.Grid.Faces, at); stored && c.Open[f.Axis][next] >= 0.5 {
				sum += float64(flow[f.Axis][next] - flow[f.Axis][own])
			}
		}
	}
	return sum
}

// Acceleration is what the fluid at a face gains along its axis in a span of time, given a flow that is continued into the bodies,
// and the same that much later.
func (c *Cut) Acceleration(f Face, flow, later [][]float32, span float64) float64 {
	own, stored := c.Index(c.Grid.Faces, f.At)
	if !stored {
		return 0
	}
	value := func(component int, at [3]int, axis, by int) float64 {
		at[axis] += by
		if index, stored := c.Index(c.Grid.Faces, at); stored {
			return float64(flow[component][index])
		}
		return float64(flow[component][own])
	}
	sum, below := float64(later[f.Axis][own]-flow[f.Axis][own]), f.At
	below[f.Axis]--
	for axis := range c.Cells {
		speed := (value(axis, f.At, axis, 0) + value(axis, f.At, axis, 1) + value(axis, below, axis, 0) + value(axis, below, axis, 1)) / 4
		sum += span * speed * (value(f.Axis, f.At, axis, 1) - value(f.Axis, f.At, axis, -1)) / 2
	}
	return sum
}
