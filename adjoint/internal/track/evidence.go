package track

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	noiseWindow = 5.0  // pixels over which the mismatch of two pictures is taken for their noise
	noiseFloor  = 0.5  // of the median mismatch: no place is trusted far more than the rest
	leastNoise  = 1e-5 // in the pictures' own variance
	caution     = 1.5  // times the noise that is seen, some of which the fit has absorbed
)

// evidence is what two pictures say of a shift near a given one, at each node: the slope and the
// curvature of their mismatch, which is minus the logarithm of a likelihood.
type evidence struct {
	slope      [2]plane
	xx, xy, yy plane
}

// sums are what a node gathers from the pixels around it.
type sums struct{ x, y, xx, xy, yy, miss, power, weight float32 }

func (s *sums) add(share float32, other *sums) {
	s.x += share * other.x
	s.y += share * other.y
	s.xx += share * other.xx
	s.xy += share * other.xy
	s.yy += share * other.yy
	s.miss += share * other.miss
	s.power += share * other.power
	s.weight += share * other.weight
}

// gather moves each picture half of the shift toward the other, and compares them pixel by pixel.
func gather(before, after level, shift [2]plane) []sums {
	w, h, v := shift[0].w, shift[0].h, before.view
	below, above := make([]sums, w*h), make([]sums, w*h)
	half := v.scale / 2
	inParallel(h-1, func(j int) {
		line, moves := make([]sums, w), make([][2]float32, w)
		for y := v.firstPixel(1, j); y < v.firstPixel(1, j+1); y++ {
			fy := v.cell(1, y) - float32(j)
			for i := range moves {
				for axis, s := range shift {
					moves[i][axis] = half * (s.values[j*w+i]*(1-fy) + s.values[(j+1)*w+i]*fy)
				}
			}
			clear(line)
			for x, end := v.firstPixel(0, 0), v.firstPixel(0, w-1); x < end; x++ {
				at := v.cell(0, x)
				i := min(int(at), w-2)
				fx := at - float32(i)
				dx, dy := moves[i][0]+fx*(moves[i+1][0]-moves[i][0]), moves[i][1]+fx*(moves[i+1][1]-moves[i][1])
				x0, y0, x1, y1 := float32(x)-dx, float32(y)-dy, float32(x)+dx, float32(y)+dy
				weight := before.weightAt(x0, y0) * after.weightAt(x1, y1)
				for c := 0; weight > 0 && c < len(before.channels); c++ {
					a, ax, ay := before.channels[c].smooth(x0, y0)
					b, bx, by := after.channels[c].smooth(x1, y1)
					gx, gy, r := half*(ax+bx), half*(ay+by), b-a
					pixel := sums{gx * r, gy * r, gx * gx, gx * gy, gy * gy, r * r, a*a + b*b, 1}
					line[i].add(weight*(1-fx), &pixel)
					line[i+1].add(weight*fx, &pixel)
				}
			}
			for i := range line {
				below[j*w+i].add(1-fy, &line[i])
				above[(j+1)*w+i].add(fy, &line[i])
			}
		}
	})
	for i := range below {
		below[i].add(1, &above[i])
	}
	return below
}

// compare returns the evidence near a shift, and the pictures' mismatch there: 0 if they are alike, and 1 if unrelated.
// Where they differ much, as in glare or where particles leave the light, they count for little.
func compare(before, after level, shift [2]plane) (e evidence, mismatch float64) {
	nodes, like, scale := gather(before, after, shift), shift[0], float64(before.view.scale)
	window := max(noiseWindow/scale, 1)
	miss := like.mapped(func(i int) float32 { return nodes[i].miss }).blurred(window)
	weight := like.mapped(func(i int) float32 { return nodes[i].weight }).blurred(window)
	rich := like.mapped(func(i int) float32 { return nodes[i].xx + nodes[i].yy })
	var seen []float32
	least := float32(rich.sum()) / float32(len(nodes)) / 20
	for i := range nodes {
		if miss.values[i] /= max(weight.values[i], 1e-9); rich.values[i] > least {
			seen = append(seen, miss.values[i])
		}
	}
	floor := noiseFloor*quantile(seen, 0.5) + leastNoise
	var total sums
	for i, node := range nodes {
		total.add(1, &node)
		nodes[i] = sums{}
		nodes[i].add(1/(miss.values[i]+floor), &node)
	}
	trust := 1 / float32(caution*noiseOf(nodes, like.w, like.h, max(3, int(8/scale))))
	return evidence{
		slope: [2]plane{like.mapped(func(i int) float32 { return trust * nodes[i].x }), like.mapped(func(i int) float32 { return trust * nodes[i].y })},
		xx:    like.mapped(func(i int) float32 { return trust * nodes[i].xx }),
		xy:    like.mapped(func(i int) float32 { return trust * nodes[i].xy }),
		yy:    like.mapped(func(i int) float32 { return trust * nodes[i].yy }),
	}, float64((total.miss + 1e-20) / (total.power + 1e-20))
}

// noiseOf compares the scatter of the slopes in blocks of nodes with what independent pixels would give.
// Neighbouring pixels err together, so counting them would overrate the evidence.
func noiseOf(nodes []sums, w, h, side int) float64 {
	across := w/side + 1
	blocks := make([]sums, across*(h/side+1))
	for i := range nodes {
		blocks[i/w/side*across+i%w/side].add(1, &nodes[i])
	}
	var squares, expected float64
	for _, b := range blocks {
		squares, expected = squares+float64(b.x*b.x+b.y*b.y), expected+float64(b.xx+b.yy)
	}
	shared := math.Pow(1-1/(3*float64(side)), 2) // Pixels on a block's rim are split with the next.
	return max(squares/max(shared*expected, 1e-30), 0.1)
}

// curve multiplies a change of the shift by the curvature, in place.
func (e evidence) curve(change [2]plane) [2]plane {
	for i, u := range change[0].values {
		v := change[1].values[i]
		change[0].values[i], change[1].values[i] = e.xx.values[i]*u+e.xy.values[i]*v, e.xy.values[i]*u+e.yy.values[i]*v
	}
	return change
}

func (e evidence) coverage(w *Waves) coverage {
	area := float64(w.axes[0].Length() * w.axes[1].Length())
	c := coverage{share: float64(w.axes[0].Cells*w.axes[1].Cells) / area}
	rich := e.xx.mapped(func(i int) float32 { return (e.xx.values[i] + e.yy.values[i]) / 2 }).blurred(float64(max(e.xx.w, e.xx.h)) / 32)
	for i := range c.precisions {
		c.precisions[i] = area * float64(quantile(rich.values, (float64(i)+0.5)/float64(len(c.precisions))))
	}
	return c
}

// settle moves amplitudes, at which the evidence was taken, toward those that best suit both it and
// the prior. It is Gauss and Newton's step, by conjugate gradients.
func (e evidence) settle(w *Waves, amplitudes, variances []float64, precision float64, iterations int) {
	n := len(amplitudes)
	residual, scales, stiffness := w.byNodes(e.slope), make([]float64, n), make([]float64, n)
	for i, variance := range variances {
		if variance > 0 {
			stiffness[i], scales[i] = 1/variance, 1/(1/variance+precision)
		}
		residual[i] = -residual[i] - stiffness[i]*amplitudes[i]
	}
	scaled := floats.MulTo(make([]float64, n), scales, residual)
	direction, size := append([]float64{}, scaled...), floats.Dot(scaled, residual)
	for enough := max(1e-5*size, 0.01); iterations > 0 && size > enough; iterations-- {
		curved := w.byNodes(e.curve(w.atNodes(direction)))
		for i, d := range direction {
			curved[i] += stiffness[i] * d
		}
		step := size / floats.Dot(direction, curved)
		floats.AddScaled(amplitudes, step, direction)
		floats.AddScaled(residual, -step, curved)
		next := floats.Dot(floats.MulTo(scaled, scales, residual), residual)
		floats.AddScaledTo(direction, scaled, next/size, direction)
		size = next
	}
}
