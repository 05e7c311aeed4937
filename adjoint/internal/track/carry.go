package track

import (
	"math"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
)

// Motion says where the fluid at each node of the picture was some steps ago.
type Motion struct {
	back [2]plane // from the node to that place
}

// NewMotion has not moved yet.
func NewMotion(cells [2]int) Motion {
	return Motion{[2]plane{newPlane(cells[0]+1, cells[1]+1), newPlane(cells[0]+1, cells[1]+1)}}
}

// Then returns the motion one step later.
func (m Motion) Then(from, to Field) Motion {
	w, h := m.back[0].w, m.back[0].h
	next := NewMotion([2]int{w - 1, h - 1})
	inParallel(h, func(y int) {
		for x := range w {
			node := [2]float32{float32(x), float32(y)}
			was, _, _ := move(node, to, from, -1)
			for axis, back := range m.back {
				next.back[axis].values[y*w+x] = was[axis] - node[axis] + back.sharp(was[0], was[1])
			}
		}
	})
	return next
}

// Carry returns a picture as this multiple of the motion leaves it. Its mask also covers what came from outside.
// A background stays where it is, if it has the picture's shape.
func (m Motion) Carry(p Picture, multiple float32, background *array.Array) Picture {
	if background == nil || !slices.Equal(background.Shape, p.Pixels.Shape) {
		background = array.New(p.Pixels.Shape...)
	}
	moving := p.Pixels.Clone()
	lattice.AddScaled(moving.Data, -1, background.Data)
	channels := channelsOf(moving)
	like, count := channels[0], len(channels)
	v := viewOf(like, [2]int{m.back[0].w - 1, m.back[0].h - 1})
	out := Picture{Pixels: array.New(p.Pixels.Shape...), Mask: array.New(like.h, like.w)}
	inParallel(like.h, func(y int) {
		for x := range like.w {
			cx, cy, pixel := v.cell(0, x), v.cell(1, y), y*like.w+x
			fx, fy := float32(x)+multiple*v.scale*m.back[0].linear(cx, cy), float32(y)+multiple*v.scale*m.back[1].linear(cx, cy)
			for c, channel := range channels {
				out.Pixels.Data[pixel*count+c] = channel.sharp(fx, fy) + background.Data[pixel*count+c]
			}
			if !(fx > -0.5 && fy > -0.5 && fx < float32(like.w)-0.5 && fy < float32(like.h)-0.5) {
				out.Mask.Data[pixel] = 1
			} else if p.Mask != nil {
				out.Mask.Data[pixel] = p.Mask.Data[int(fy+0.5)*like.w+int(fx+0.5)]
			}
		}
	})
	return out
}

// onCells averages the pixels over each cell.
func (p plane) onCells(cells [2]int) plane {
	v := viewOf(p, cells)
	for axis, n := range cells { // Each pass also turns the plane over.
		out := newPlane(p.h, n)
		for cell := range n {
			low := v.origin[axis] + v.scale*float32(cell)
			for x := max(int(low), 0); x < p.w && float32(x) < low+v.scale; x++ {
				share := (min(float32(x+1), low+v.scale) - max(float32(x), low)) / v.scale
				for y := range p.h {
					out.values[cell*p.h+y] += share * p.values[y*p.w+x]
				}
			}
		}
		p = out
	}
	return p
}

// Colors returns a picture on cells, indexed [y, x, 3].
func Colors(pixels *array.Array, cells [2]int) *array.Array {
	colors, channels := array.New(cells[1], cells[0], 3), channelsOf(pixels)
	for c := range channels {
		channels[c] = channels[c].onCells(cells)
	}
	for i := range colors.Data {
		colors.Data[i] = max(channels[i%len(channels)].values[i/3], 0)
	}
	return colors
}

// Score says how well a frame is explained by the one before it, carried by a flow.
type Score struct {
	// Miss is Σ(carried − frame)², and Change is Σ(before − frame)². They are sums over the pixels for particles,
	// and otherwise over the cells.
	Miss, Change float64
	// Unexplained is the share of the detail around each cell that differs: 0 where the two are alike or
	// masked, and 1 where they are unrelated.
	Unexplained *array.Array
}

// Score compares a frame with the one before, and with that one carried.
func (s Setting) Score(before, carried, frame Picture) (score Score) {
	cells := s.cells()
	was, moved, now := channelsOf(before.Pixels), channelsOf(carried.Pixels), channelsOf(frame.Pixels)
	weights, other := s.weightsOf(now[0], frame.Mask), s.weightsOf(moved[0], carried.Mask)
	v := viewOf(weights, cells)
	for i := range weights.values {
		x, y := v.cell(0, i%weights.w), v.cell(1, i/weights.w)
		if weights.values[i] *= other.values[i]; x < 0 || y < 0 || x > float32(cells[0]) || y > float32(cells[1]) {
			weights.values[i] = 0
		}
	}
	compared := func(p plane) plane { return p }
	if !s.Particles {
		compared = func(p plane) plane { return p.onCells(cells) }
	}
	counted := compared(weights)
	for c := range now {
		a, b, target := compared(was[c]), compared(moved[c]), compared(now[c])
		for i, weight := range counted.values {
			miss, change := b.values[i]-target.values[i], a.values[i]-target.values[i]
			score.Miss, score.Change = score.Miss+float64(weight*miss*miss), score.Change+float64(weight*change*change)
		}
	}
	score.Unexplained = s.unexplained(greyOf(moved), greyOf(now), weights)
	return score
}

func (s Setting) unexplained(moved, now, weights plane) *array.Array {
	cells := s.cells()
	mean := localMean(weights, s.lightWindow(now))
	a, b := mean(moved), mean(now)
	window := max(noiseWindow/float64(viewOf(now, cells).scale), 1)
	around := func(value func(a, b float32) float32) plane {
		return now.mapped(func(i int) float32 {
			return weights.values[i] * value(moved.values[i]-a.values[i], now.values[i]-b.values[i])
		}).onCells(cells).blurred(window)
	}
	miss, power := around(func(a, b float32) float32 { return (a - b) * (a - b) }), around(func(a, b float32) float32 { return a*a + b*b })
	blank, seen := float32(math.Max(0.01*power.sum()/float64(len(power.values)), 1e-12)), weights.onCells(cells)
	shares := miss.mapped(func(i int) float32 { return unit(2*seen.values[i]) * unit(miss.values[i]/(power.values[i]+blank)) })
	return &array.Array{Shape: []int{cells[1], cells[0]}, Data: shares.values}
}
