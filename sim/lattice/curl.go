package lattice

// Spin is a vector field on a staggered grid's edges: one array for each pair of axes in Planes,
// with the value at each cell's lower corner in that plane. It is zero on the walls.
type Spin [][]float32

// Planes lists the pairs of axes that a flow can turn in, by the axis that each is normal to.
func (b Box) Planes() [][2]int {
	if len(b) == 2 {
		return [][2]int{{0, 1}}
	}
	return [][2]int{{1, 2}, {2, 0}, {0, 1}}
}

// eachEdge visits the runs along x of a plane's edges that are not on a wall, with the strides of its two axes.
func (b Box) eachEdge(plane [2]int, visit func(from, to, first, second int)) {
	skip := [3]int{}
	skip[plane[0]], skip[plane[1]] = 1, 1
	for z := skip[2]; z < b.Count()/(b[0]*b[1]); z++ {
		for y := skip[1]; y < b[1]; y++ {
			row := (z*b[1] + y) * b[0]
			visit(row+skip[0], row+b[0], b.Stride(plane[0]), b.Stride(plane[1]))
		}
	}
}

// Curl returns a field's circulation around each edge.
func (b Box) Curl(field Vectors) (spin Spin) {
	for _, plane := range b.Planes() {
		w, u, v := make([]float32, b.Count()), field[plane[0]], field[plane[1]]
		b.eachEdge(plane, func(from, to, first, second int) {
			for i := from; i < to; i++ {
				w[i] = v[i] - v[i-first] - u[i] + u[i-second]
			}
		})
		spin = append(spin, w)
	}
	return spin
}

// CurlTranspose is Curl's adjoint. It makes a field free of divergence from a stream function or vector potential.
func (b Box) CurlTranspose(spin Spin) Vectors {
	field := b.Vectors()
	for k, plane := range b.Planes() {
		w, u, v := spin[k], field[plane[0]], field[plane[1]]
		b.eachEdge(plane, func(from, to, first, second int) {
			for i := from; i < to; i++ {
				v[i] += w[i]
				v[i-first] -= w[i]
				u[i] -= w[i]
				u[i-second] += w[i]
			}
		})
	}
	return field
}

// Cross returns spin × field, on the faces.
func (b Box) Cross(spin Spin, field Vectors) Vectors {
	product := b.Vectors()
	for k, plane := range b.Planes() {
		w, u, v := spin[k], field[plane[0]], field[plane[1]]
		x, y := product[plane[0]], product[plane[1]]
		b.eachEdge(plane, func(from, to, first, second int) {
			for i := from; i < to; i++ {
				alongX, alongY := -w[i]*(v[i]+v[i-first])/4, w[i]*(u[i]+u[i-second])/4
				x[i] += alongX
				x[i-second] += alongX
				y[i] += alongY
				y[i-first] += alongY
			}
		})
	}
	return product
}
