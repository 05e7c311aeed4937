package plan

import "backdraft/sim/lattice"

// point is a place or a vector, in cells. In 2D its z is 0.
type point [3]float32

// sampler reads a staggered velocity as the solver's velocity.glsl does: each component is a quadratic
// B-spline along its own axis and linear across. Its fields are padded, so it needs no tests at the walls.
type sampler struct {
	box     lattice.Box
	strides [3]int
	limits  point
}

func newSampler(box lattice.Box) *sampler {
	s := &sampler{box: box, strides: [3]int{1, box[0] + 3, (box[0] + 3) * (box[1] + 3)}}
	for axis, n := range box {
		s.limits[axis] = float32(n)
	}
	return s
}

// padding maps one component to its padded form, in which the walls are mirrors.
func (s *sampler) padding(component int) (pad lattice.Separable) {
	for axis, n := range s.box {
		pad = append(pad, lattice.NewMatrix(n+3, n, func(row, column int) float64 {
			switch i := row - 1; {
			case axis != component && column == min(max(i, 0), n-1), axis == component && column == i && i > 0:
				return 1
			case axis == component && column > 0 && (column == -i || column == 2*n-i):
				return -1
			}
			return 0
		}))
	}
	return pad
}

// locate returns the first tap's index, and the fractions beyond it.
func (s *sampler) locate(p point) (index int, f point) {
	for axis := range len(s.box) {
		whole := int(p[axis] + 0.5)
		f[axis] = p[axis] + 0.5 - float32(whole)
		index += whole * s.strides[axis]
	}
	return index, f
}

func spline(f float32) (first, second, third float32) {
	first, third = 0.5*(1-f)*(1-f), 0.5*f*f
	return first, 1 - first - third, third
}

// moved returns a place plus a multiple of the velocity at another, within the walls.
func (s *sampler) moved(field lattice.Vectors, from point, dt float32, at point) point {
	index, f := s.locate(at)
	dim := len(s.box)
	for axis, u := range field {
		next := (axis + 1) % dim
		along, across := s.strides[axis], s.strides[next]
		w0, w1, w2 := spline(f[axis])
		line := func(i int) float32 { return w0*u[i] + w1*u[i+along] + w2*u[i+2*along] }
		near := line(index)
		v := near + f[next]*(line(index+across)-near)
		if dim == 3 {
			last := (axis + 2) % 3
			near = line(index + s.strides[last])
			v += f[last] * (near + f[next]*(line(index+s.strides[last]+across)-near) - v)
		}
		// Written so that what is not a number lands on a wall.
		if from[axis] += dt * v; !(from[axis] > 0) {
			from[axis] = 0
		} else if from[axis] > s.limits[axis] {
			from[axis] = s.limits[axis]
		}
	}
	return from
}

// pull is the adjoint of sampling. Given the derivative by the velocity at a place, it adds that by the
// field to byField, and returns that by the place.
func (s *sampler) pull(field, byField lattice.Vectors, at, byVelocity point) (byPlace point) {
	index, f := s.locate(at)
	dim := len(s.box)
	for axis, u := range field {
		next, last := (axis+1)%dim, (axis+2)%dim
		along, across, by := s.strides[axis], s.strides[next], byField[axis]
		w0, w1, w2 := spline(f[axis])
		d0, d2 := f[axis]-1, f[axis]
		for layer := range dim - 1 {
			weight, sign, i := byVelocity[axis], float32(0), index
			if dim == 3 && layer == 0 {
				weight, sign = weight*(1-f[last]), -byVelocity[axis]
			} else if dim == 3 {
				weight, sign, i = weight*f[last], byVelocity[axis], i+s.strides[last]
			}
			j, far := i+across, weight*f[next]
			near := weight - far
			a0, a1, a2, b0, b1, b2 := u[i], u[i+along], u[i+2*along], u[j], u[j+along], u[j+2*along]
			a, b := w0*a0+w1*a1+w2*a2, w0*b0+w1*b1+w2*b2
			byPlace[axis] += near*(d0*(a0-a1)+d2*(a2-a1)) + far*(d0*(b0-b1)+d2*(b2-b1))
			byPlace[next] += weight * (b - a)
			byPlace[last] += sign * (a + f[next]*(b-a))
			by[i] += near * w0
			by[i+along] += near * w1
			by[i+2*along] += near * w2
			by[j] += far * w0
			by[j+along] += far * w1
			by[j+2*along] += far * w2
		}
	}
	return byPlace
}

// onFaces maps a padded component to the faces of cells over the whole domain. It is zero outside the region.
func (s *sampler) onFaces(r Region, cells lattice.Box, component int) (resample lattice.Separable) {
	for axis, n := range s.box {
		resample = append(resample, lattice.NewMatrix(cells[axis], n+3, func(row, column int) float64 {
			place := lattice.FacePlace([3]int{row, row, row}, component)[axis] / float64(cells[axis])
			place = (place - r.low[axis]) / (r.high[axis] - r.low[axis]) * float64(n)
			whole := int(place + 0.5)
			if place < 0 || place > float64(n) || column < whole || column > whole+2 {
				return 0
			}
			f := float32(place + 0.5 - float64(whole))
			weights := [3]float32{1 - f, f, 0}
			if axis == component {
				weights[0], weights[1], weights[2] = spline(f)
			}
			return float64(weights[column-whole])
		}))
	}
	return resample
}
