// Package track measures on the host how far footage moves from one frame to the next, and how sure
// that is at each place. A solve then fits one flow to those measurements.
//
// Lengths are in the scene's cells, from the lower left corner of the picture, unless they are called pixels.
package track

import (
	"math"
	"runtime"
	"slices"
	"sync"
)

// plane is a rectangle of values, with x varying fastest and row 0 at the bottom.
type plane struct {
	w, h   int
	values []float32
}

func newPlane(w, h int) plane { return plane{w, h, make([]float32, w*h)} }

func (p plane) row(y int) []float32 { return p.values[y*p.w:][:p.w] }

// mapped returns a plane of the same size, with a value for each index.
func (p plane) mapped(value func(i int) float32) plane {
	out := newPlane(p.w, p.h)
	for i := range out.values {
		out.values[i] = value(i)
	}
	return out
}

func (p plane) sum() (sum float64) {
	for _, v := range p.values {
		sum += float64(v)
	}
	return sum
}

// blurred is close to a Gaussian blur, with zeros beyond the edges.
func (p plane) blurred(deviation float64) plane {
	const passes = 2
	radius := max(int(math.Round(math.Sqrt(3*deviation*deviation/passes+0.25)-0.5)), 1)
	share, sums := 1/float64(2*radius+1), make([]float64, p.w)
	for range passes {
		across, up := newPlane(p.w, p.h), newPlane(p.w, p.h)
		for y := range p.h {
			from, to, sum := p.row(y), across.row(y), 0.0
			for x := -radius; x < p.w; x++ {
				if x+radius < p.w {
					sum += float64(from[x+radius])
				}
				if x > radius {
					sum -= float64(from[x-radius-1])
				}
				if x >= 0 {
					to[x] = float32(sum * share)
				}
			}
		}
		clear(sums)
		add := func(y int, weight float64) {
			for x, v := range across.row(y) {
				sums[x] += weight * float64(v)
			}
		}
		for y := -radius; y < p.h; y++ {
			if y+radius < p.h {
				add(y+radius, share)
			}
			if y > radius {
				add(y-radius-1, -share)
			}
			for x := 0; y >= 0 && x < p.w; x++ {
				up.values[y*p.w+x] = float32(sums[x])
			}
		}
		p = up
	}
	return p
}

// localMean returns a function for the mean of a plane around each place, with these weights.
func localMean(weights plane, deviation float64) func(plane) plane {
	total := weights.blurred(deviation)
	return func(p plane) plane {
		mean := p.mapped(func(i int) float32 { return p.values[i] * weights.values[i] }).blurred(deviation)
		for i, weight := range total.values {
			mean.values[i] /= max(weight, 1e-6)
		}
		return mean
	}
}

// halved has a pixel for each two by two, under a binomial filter.
func (p plane) halved() plane {
	across, out := newPlane((p.w+1)/2, p.h), newPlane((p.w+1)/2, (p.h+1)/2)
	for y := range p.h {
		from, last := p.row(y), p.w-1
		for x := range across.w {
			across.values[y*across.w+x] = (from[max(2*x-1, 0)] + 3*(from[2*x]+from[min(2*x+1, last)]) + from[min(2*x+2, last)]) / 8
		}
	}
	for y := range out.h {
		a, b, c, d := across.row(max(2*y-1, 0)), across.row(2*y), across.row(min(2*y+1, p.h-1)), across.row(min(2*y+2, p.h-1))
		for x := range out.w {
			out.values[y*out.w+x] = (a[x] + 3*(b[x]+c[x]) + d[x]) / 8
		}
	}
	return out
}

// corner returns the index of the value below and left of a place, and how far the place is past it.
// Values lie at whole numbers, and a place outside is moved to the edge.
func (p plane) corner(x, y float32) (index int, fx, fy float32) {
	i, j := max(min(int(x), p.w-2), 0), max(min(int(y), p.h-2), 0)
	return j*p.w + i, unit(x - float32(i)), unit(y - float32(j))
}

func unit(x float32) float32 {
	if x < 0 {
		return 0
	} else if x > 1 {
		return 1
	}
	return x
}

func (p plane) linear(x, y float32) float32 {
	value, _, _ := p.sloped(x, y)
	return value
}

// sloped is linear, with its derivatives.
func (p plane) sloped(x, y float32) (value, dx, dy float32) {
	i, fx, fy := p.corner(x, y)
	a, b, c, d := p.values[i], p.values[i+1], p.values[i+p.w], p.values[i+p.w+1]
	low, high := a+fx*(b-a), c+fx*(d-c)
	return low + fy*(high-low), b - a + fy*(d-c-b+a), high - low
}

// deposit is the transpose of linear.
func (p plane) deposit(x, y, amount float32) {
	i, fx, fy := p.corner(x, y)
	p.values[i] += amount * (1 - fx) * (1 - fy)
	p.values[i+1] += amount * fx * (1 - fy)
	p.values[i+p.w] += amount * (1 - fx) * fy
	p.values[i+p.w+1] += amount * fx * fy
}

// smooth samples the cubic B-spline of the values, which blurs them by 0.6 pixels. Unlike an interpolant it
// passes as much noise between pixels as on them, so that shifts are not drawn to halves. It needs 1 ≤ x < w − 2.
func (p plane) smooth(x, y float32) (value, dx, dy float32) {
	i, j := int(x), int(y)
	a0, a1, a2, a3, s0, s1, s2, s3 := spline(x - float32(i))
	b0, b1, b2, b3, t0, t1, t2, t3 := spline(y - float32(j))
	at := (j-1)*p.w + i - 1
	r0, r1, r2, r3 := (*[4]float32)(p.values[at:]), (*[4]float32)(p.values[at+p.w:]), (*[4]float32)(p.values[at+2*p.w:]), (*[4]float32)(p.values[at+3*p.w:])
	v0, v1 := a0*r0[0]+a1*r0[1]+a2*r0[2]+a3*r0[3], a0*r1[0]+a1*r1[1]+a2*r1[2]+a3*r1[3]
	v2, v3 := a0*r2[0]+a1*r2[1]+a2*r2[2]+a3*r2[3], a0*r3[0]+a1*r3[1]+a2*r3[2]+a3*r3[3]
	dx = b0*(s0*r0[0]+s1*r0[1]+s2*r0[2]+s3*r0[3]) + b1*(s0*r1[0]+s1*r1[1]+s2*r1[2]+s3*r1[3]) +
		b2*(s0*r2[0]+s1*r2[1]+s2*r2[2]+s3*r2[3]) + b3*(s0*r3[0]+s1*r3[1]+s2*r3[2]+s3*r3[3])
	return b0*v0 + b1*v1 + b2*v2 + b3*v3, dx, t0*v0 + t1*v1 + t2*v2 + t3*v3
}

// spline returns the four weights of a cubic B-spline, and their slopes.
func spline(t float32) (w0, w1, w2, w3, s0, s1, s2, s3 float32) {
	const sixth = 1.0 / 6
	r := 1 - t
	tt, rr := t*t, r*r
	return rr * r * sixth, 4*sixth - tt + tt*t*0.5, 4*sixth - rr + rr*r*0.5, tt * t * sixth, -rr * 0.5, 1.5*tt - 2*t, 2*r - 1.5*rr, tt * 0.5
}

// sharp samples by Catmull and Rom's cubic, which passes through the values.
func (p plane) sharp(x, y float32) (value float32) {
	weights := func(x float32) (int, [4]float32) {
		i := math.Floor(float64(x))
		t := x - float32(i)
		r := 1 - t
		return int(i) - 1, [4]float32{-t * r * r / 2, 1 - t*t*(2.5-1.5*t), 1 - r*r*(2.5-1.5*r), -r * t * t / 2}
	}
	i, across := weights(x)
	j, up := weights(y)
	for b, weight := range up {
		row := p.row(max(min(j+b, p.h-1), 0))
		for a := range across {
			value += weight * across[a] * row[max(min(i+a, p.w-1), 0)]
		}
	}
	return value
}

// quantile returns the value that this share of a few thousand of the values lie below.
func quantile(values []float32, share float64) float32 {
	var some []float32
	for i := 0; i < len(values); i += len(values)/4099 + 1 {
		some = append(some, values[i])
	}
	if some == nil {
		return 0
	}
	slices.Sort(some)
	return some[int(share*float64(len(some)-1))]
}

// inParallel does some jobs that write to no common place.
func inParallel(count int, job func(i int)) {
	var group sync.WaitGroup
	workers := runtime.GOMAXPROCS(0)
	for worker := range workers {
		group.Go(func() {
			for i := worker; i < count; i += workers {
				job(i)
			}
		})
	}
	group.Wait()
}
