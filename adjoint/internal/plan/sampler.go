package plan

import "backdraft/sim/lattice"

// point is a place or a vector, in cells. In 2D its z is 0.
type point [3]float32

// sampler reads a staggered velocity as the solver's velocity.glsl does: each component is a quadratic
// B-spline along its own axis and linear across. Its fields are padded, so it needs no tests at the walls.
type sampler struct {
	stage       *stage
	box         lattice.Box
	strides     [3]int
	low, high   point // the region's corners
	least, most point // that a place may be
	leaks       bool
	outside     []int // the cells in the margins
}

func newSampler(st *stage) *sampler {
	s := &sampler{stage: st, box: st.box, strides: [3]int{1, st.box[0] + 3, (st.box[0] + 3) * (st.box[1] + 3)}, leaks: st.leaks()}
	for axis, n := range st.inner {
		s.low[axis], s.high[axis] = float32(st.margin(axis, 0)), float32(st.margin(axis, 0)+n)
		reach := float32(0.5)
		if st.periodic(axis) {
			reach = float32(n) / margin
		}
		s.least[axis], s.most[axis] = s.low[axis]-reach*float32(st.margin(axis, 0)), s.high[axis]+reach*float32(st.margin(axis, 1))
	}
	for cell, at := range st.box.All() {
		for axis := range st.box {
			if x := float32(at[axis]); x < s.low[axis] || x >= s.high[axis] {
				s.outside = append(s.outside, cell)
				break
			}
		}
	}
	return s
}

// wrap brings places that have crossed a periodic side back through the other.
func (s *sampler) wrap(places []point) {
	for axis, n := range s.stage.inner {
		for i := 0; s.stage.periodic(axis) && i < len(places); i++ {
			if x := &places[i][axis]; *x < s.low[axis] {
				*x += float32(n)
			} else if *x > s.high[axis] {
				*x -= float32(n)
			}
		}
	}
}

// beyond is the way from the region to a place.
func (s *sampler) beyond(p point) point {
	return point{p[0] - within(p[0], s.low[0], s.high[0]), p[1] - within(p[1], s.low[1], s.high[1]), p[2] - within(p[2], s.low[2], s.high[2])}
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

// move sets each place to another plus dt times the velocity at a third, within the walls.
func (s *sampler) move(to []point, field lattice.Vectors, from []point, dt float32, at []point) {
	if len(s.box) == 2 {
		s.moveFlat(to, field, from, dt, at)
		return
	}
	for k := range to {
		index, f := s.locate(at[k])
		for axis, turn := range turns {
			u, along, across, deep := field[axis], s.strides[axis], s.strides[turn[0]], s.strides[turn[1]]
			w0, w1, w2 := spline(f[axis])
			line := func(i int) float32 { return w0*u[i] + w1*u[i+along] + w2*u[i+2*along] }
			near, far := line(index), line(index+deep)
			near, far = near+f[turn[0]]*(line(index+across)-near), far+f[turn[0]]*(line(index+deep+across)-far)
			to[k][axis] = within(from[k][axis]+dt*(near+f[turn[1]]*(far-near)), s.least[axis], s.most[axis])
		}
	}
}

// turns lists the other two axes of each.
var turns = [3][2]int{{1, 2}, {2, 0}, {0, 1}}

// pull is the adjoint of move's last term. From the derivatives by the moves it sets those by the
// places sampled, and adds to that by the field.
func (s *sampler) pull(byPlace []point, field, byField lattice.Vectors, at []point, dt float32, byMove []point) {
	if len(s.box) == 2 {
		s.pullFlat(byPlace, field, byField, at, dt, byMove)
		return
	}
	for k := range at {
		index, f := s.locate(at[k])
		var sum point
		for axis, turn := range turns {
			u, by, along, across := field[axis], byField[axis], s.strides[axis], s.strides[turn[0]]
			w0, w1, w2 := spline(f[axis])
			push := dt * byMove[k][axis]
			for layer, weight := range [2]float32{push * (1 - f[turn[1]]), push * f[turn[1]]} {
				i := index + layer*s.strides[turn[1]]
				j, far := i+across, weight*f[turn[0]]
				near := weight - far
				a0, a1, a2, b0, b1, b2 := u[i], u[i+along], u[i+2*along], u[j], u[j+along], u[j+2*along]
				a, b := w0*a0+w1*a1+w2*a2, w0*b0+w1*b1+w2*b2
				sum[axis] += (1-f[axis])*(near*(a1-a0)+far*(b1-b0)) + f[axis]*(near*(a2-a1)+far*(b2-b1))
				sum[turn[0]] += weight * (b - a)
				sum[turn[1]] += float32(2*layer-1) * push * (a + f[turn[0]]*(b-a))
				by[i], by[i+along], by[i+2*along] = by[i]+near*w0, by[i+along]+near*w1, by[i+2*along]+near*w2
				by[j], by[j+along], by[j+2*along] = by[j]+far*w0, by[j+along]+far*w1, by[j+2*along]+far*w2
			}
		}
		byPlace[k] = sum
	}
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
