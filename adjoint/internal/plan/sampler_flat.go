package plan

import "backdraft/sim/lattice"

// The sampler's two loops, written out for 2D. They are most of a solve's first seconds, and run three times as fast so.

func within(x, least, most float32) float32 {
	if !(x > least) { // What is not a number lands on a wall too.
		return least
	}
	if x > most {
		return most
	}
	return x
}

func (s *sampler) moveFlat(to []point, field lattice.Vectors, from []point, dt float32, at []point) {
	u, v, row := field[0], field[1], s.strides[1]
	for k := range to {
		x, y := at[k][0]+0.5, at[k][1]+0.5
		cx, cy := int(x), int(y)
		fx, fy, i := x-float32(cx), y-float32(cy), cx+cy*row
		x0, x1, x2 := spline(fx)
		y0, y1, y2 := spline(fy)
		ua, ub, va, vb, vc := u[i:i+3], u[i+row:i+row+3], v[i:i+2], v[i+row:i+row+2], v[i+2*row:i+2*row+2]
		low, left := x0*ua[0]+x1*ua[1]+x2*ua[2], y0*va[0]+y1*vb[0]+y2*vc[0]
		to[k][0] = within(from[k][0]+dt*(low+fy*(x0*ub[0]+x1*ub[1]+x2*ub[2]-low)), s.least[0], s.most[0])
		to[k][1] = within(from[k][1]+dt*(left+fx*(y0*va[1]+y1*vb[1]+y2*vc[1]-left)), s.least[1], s.most[1])
	}
}

func (s *sampler) pullFlat(byPlace []point, field, byField lattice.Vectors, at []point, dt float32, byMove []point) {
	u, v, byU, byV, row := field[0], field[1], byField[0], byField[1], s.strides[1]
	for k := range at {
		x, y := at[k][0]+0.5, at[k][1]+0.5
		cx, cy := int(x), int(y)
		fx, fy, i := x-float32(cx), y-float32(cy), cx+cy*row
		x0, x1, x2 := spline(fx)
		y0, y1, y2 := spline(fy)
		px, py := dt*byMove[k][0], dt*byMove[k][1]
		high, right := px*fy, py*fx
		low, left := px-high, py-right

		ua, ub, va, vb, vc := u[i:i+3], u[i+row:i+row+3], v[i:i+2], v[i+row:i+row+2], v[i+2*row:i+2*row+2]
		// With no divergence, the stretch along y is minus that along x.
		stretch := (1-fy)*((1-fx)*(ua[1]-ua[0])+fx*(ua[2]-ua[1])) + fy*((1-fx)*(ub[1]-ub[0])+fx*(ub[2]-ub[1]))
		byPlace[k][0] = px*stretch + py*(y0*(va[1]-va[0])+y1*(vb[1]-vb[0])+y2*(vc[1]-vc[0]))
		byPlace[k][1] = px*(x0*(ub[0]-ua[0])+x1*(ub[1]-ua[1])+x2*(ub[2]-ua[2])) - py*stretch

		ua, ub, va, vb, vc = byU[i:i+3], byU[i+row:i+row+3], byV[i:i+2], byV[i+row:i+row+2], byV[i+2*row:i+2*row+2]
		ua[0], ua[1], ua[2] = ua[0]+low*x0, ua[1]+low*x1, ua[2]+low*x2
		ub[0], ub[1], ub[2] = ub[0]+high*x0, ub[1]+high*x1, ub[2]+high*x2
		va[0], vb[0], vc[0] = va[0]+left*y0, vb[0]+left*y1, vc[0]+left*y2
		va[1], vb[1], vc[1] = va[1]+right*y0, vb[1]+right*y1, vc[1]+right*y2
	}
}
