// Package levelset moves a shape's outline in and out, at a fixed volume and centroid. Lengths are in the cells of the shape's lattice.
package levelset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"backdraft/sim/lattice"
)

// Limits say what a shape must keep to. The arrays are covered fractions on the whole lattice, and may be nil.
type Limits struct {
	Cell     float64   // of the flow's grid
	Thinnest float64   // across any part
	Gap      float64   // to the lattice's sides and to other shapes
	Kept     []float32 // where the outline does not move
	Others   []float32
}

// Shape is a signed distance on a window around an outline.
type Shape struct {
	lattice.Window
	// Radius is about half the shape's width.
	Radius float64

	limits  Limits
	base    []float32
	freedom []float32  // from 0, where the outline cannot move, to 1
	moments [4]float64 // that it keeps
	level   []float32  // as last displaced; negative inside
}

// New returns nil for a shape that has no outline.
func New(whole lattice.Box, cover []float32, limits Limits) *Shape {
	outline := whole.Crossings(cover)
	if len(outline) == 0 {
		return nil
	}
	low, high, volume := outline[0].Place, outline[0].Place, 1.0
	for _, site := range outline {
		for axis, x := range site.Place {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	for axis := range whole {
		volume *= max(high[axis]-low[axis], limits.Thinnest)
	}
	s := &Shape{Window: lattice.Window{Whole: whole}, Radius: math.Pow(volume, 1/float64(len(whole))) / 2, limits: limits}
	for axis, n := range whole {
		margin := s.Radius + 2*limits.Gap
		s.First[axis] = max(int(low[axis]-margin), 0)
		s.Box = append(s.Box, min(int(high[axis]+margin)+1, n)-s.First[axis])
	}
	cover = s.Crop(cover)
	for cell, covered := range cover {
		cover[cell] = clamp(covered)
	}
	s.base, s.freedom, s.moments = s.distance(cover), s.findFreedom(), s.momentsOf(cover)
	// Smooth displacements could never iron out a ripple or a crease.
	for cell, smooth := range lattice.Blur(s.Box, 0.5*limits.Cell).Apply(s.base) {
		s.base[cell] += s.freedom[cell] * (smooth - s.base[cell])
	}
	return s
}

func clamp(v float32) float32 { return min(max(v, 0), 1) }

func (s *Shape) distance(cover []float32) []float32 {
	return s.SignedDistance(cover, float64(slices.Max(s.Box)))
}

func (s *Shape) findFreedom() []float32 {
	room := make([]float32, s.Count())
	for cell, at := range s.All() {
		room[cell] = math.MaxFloat32
		for axis, n := range s.Box {
			room[cell] = min(room[cell], float32(min(at[axis], n-1-at[axis]))-float32(s.limits.Gap))
		}
	}
	avoid := func(cover []float32, gap float64) {
		if cover == nil {
			return
		}
		for cell, away := range s.distance(s.Crop(cover)) {
			room[cell] = min(room[cell], away-float32(gap))
		}
	}
	avoid(s.limits.Kept, 1)
	avoid(s.limits.Others, s.limits.Gap)
	for cell := range room {
		t := clamp(room[cell] / float32(1.5*s.limits.Gap))
		room[cell] = t * t * (3 - 2*t)
	}
	return room
}

// basis is 1 and the coordinates: the weights of the volume and of its first moments.
func (s *Shape) basis(at [3]int) [4]float64 {
	b := [4]float64{1}
	for axis, n := range s.Box {
		b[1+axis] = (float64(at[axis]) - float64(n)/2) / s.Radius
	}
	return b
}

func (s *Shape) momentsOf(values []float32) (moments [4]float64) {
	for cell, at := range s.All() {
		if values[cell] != 0 {
			for i, b := range s.basis(at) {
				moments[i] += b * float64(values[cell])
			}
		}
	}
	return moments
}

// addLinear adds weights times a linear function, given in the basis.
func (s *Shape) addLinear(to, weights []float32, scale float64, c [4]float64) {
	for cell, at := range s.All() {
		if weights[cell] != 0 {
			b := s.basis(at)
			to[cell] += weights[cell] * float32(scale*(c[0]+c[1]*b[1]+c[2]*b[2]+c[3]*b[3]))
		}
	}
}

// slope is the length of the level's gradient, with a floor for where it turns round.
func (s *Shape) slope(cell int, at [3]int) float32 {
	var squared float32
	for axis, n := range s.Box {
		if at[axis] > 0 && at[axis]+1 < n {
			rise := (s.level[cell+s.Stride(axis)] - s.level[cell-s.Stride(axis)]) / 2
			squared += rise * rise
		}
	}
	return max(float32(math.Sqrt(float64(squared))), 0.3)
}

// trace returns the covered fractions, and how fast each grows with a displacement.
func (s *Shape) trace() (cover, growth []float32) {
	cover, growth = make([]float32, s.Count()), make([]float32, s.Count())
	for cell, at := range s.All() {
		slope := float32(1)
		if math.Abs(float64(s.level[cell])) < 6 {
			slope = s.slope(cell, at)
		}
		away := s.level[cell] / slope
		cover[cell], growth[cell] = clamp(0.5-away), clamp(1-max(away, -away))*s.freedom[cell]/slope
	}
	return cover, growth
}

// linearFor finds the linear displacement that changes the moments by this much.
func (s *Shape) linearFor(growth []float32, change [4]float64) (c [4]float64) {
	normal := mat.NewDense(4, 4, nil)
	for cell, at := range s.All() {
		if growth[cell] != 0 {
			b := s.basis(at)
			for k := range 16 {
				normal.RawMatrix().Data[k] += float64(growth[cell]) * b[k/4] * b[k%4]
			}
		}
	}
	// An outline that is mostly kept may be unable to move the centroid at all.
	for i, damping := 0, 1e-4*normal.At(0, 0)+1e-9; i < 4; i++ {
		normal.Set(i, i, normal.At(i, i)+damping)
	}
	_ = mat.NewVecDense(4, c[:]).SolveVec(normal, mat.NewVecDense(4, change[:])) // It is positive definite.
	return c
}

// restoreMoments is Newton's method. It returns the cover.
func (s *Shape) restoreMoments() []float32 {
	for try := 0; ; try++ {
		cover, growth := s.trace()
		miss := s.momentsOf(cover)
		for i := range miss {
			miss[i] = s.moments[i] - miss[i]
		}
		if try > 30 { // The centroid cannot be kept, so only the volume is.
			c := [4]float64{miss[0] / (s.momentsOf(growth)[0] + 1e-9)}
			if try == 60 || math.Abs(c[0]) < 1e-4 {
				return cover
			}
			s.addLinear(s.level, s.freedom, -min(1, s.limits.Cell/math.Abs(c[0])), c)
			continue
		}
		c := s.linearFor(growth, miss)
		size := math.Abs(c[0]) + math.Abs(c[1]) + math.Abs(c[2]) + math.Abs(c[3])
		if size < 1e-4 {
			return cover
		}
		s.addLinear(s.level, s.freedom, -min(1, s.limits.Cell/size), c)
	}
}

// cores is the cover of the points that are deep enough in a shape for the thinnest ball to fit round them.
func (s *Shape) cores(distance []float32) []float32 {
	cores := make([]float32, len(distance))
	for cell, away := range distance {
		cores[cell] = clamp(0.5 - away - float32(s.limits.Thinnest/2))
	}
	return cores
}

// Thickness is that of the shape's thickest part.
func (s *Shape) Thickness() float64 { return -2 * float64(slices.Min(s.base)) }

// trim takes away what the thinnest ball cannot reach from within, and reports whether there was any.
func (s *Shape) trim(cover []float32) (trimmed bool) {
	const slack = 0.5 // for the errors of the two distances
	distance := s.distance(cover)
	cores := s.cores(distance)
	if slices.Max(cores) < 0.5 {
		return false
	}
	for cell, away := range s.distance(cores) {
		if excess := s.freedom[cell] * (away - float32(s.limits.Thinnest/2) - slack - distance[cell]); excess > 0 {
			s.level[cell], trimmed = s.level[cell]+excess, trimmed || cover[cell] > 0
		}
	}
	return trimmed
}

// Displace moves the first outline outward by a field on the window, as far as the limits allow. It returns the covered fractions there.
func (s *Shape) Displace(outward []float32) []float32 {
	s.level = slices.Clone(s.base)
	for cell, by := range outward {
		s.level[cell] -= s.freedom[cell] * by
	}
	cover := s.restoreMoments()
	if s.trim(cover) {
		cover = s.restoreMoments()
	}
	return cover
}
