package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// route is a way for the smoke's middle to reach a far target: places at even spacing, as fractions of the region.
// Pulled only at the end, far smoke is drawn out into threads. Led along a route, it arrives in one piece.
type route [][3]float64

// middle returns the centroid of some smoke as fractions of a box, and its root mean square distance from there in cells.
func middle(box lattice.Box, smoke []float32) (centre [3]float64, spread float64) {
	total := 1e-20
	for cell, at := range box.All() {
		total += float64(smoke[cell])
		for axis := range box {
			x := float64(at[axis]) + 0.5
			centre[axis] += float64(smoke[cell]) * x
			spread += float64(smoke[cell]) * x * x
		}
	}
	spread /= total
	for axis, n := range box {
		centre[axis] /= total
		spread -= centre[axis] * centre[axis]
		centre[axis] /= float64(n)
	}
	return centre, math.Sqrt(max(spread, 1))
}

// farAway is how many times its own size smoke must travel to need a route.
const farAway = 1.5

// GoesFar reports whether a scene's smoke must travel several times its size, which takes a fast flow.
func GoesFar(s *scene.Scene) bool {
	cells, size, found := farthest(s)
	return found && (len(s.Obstacles) > 0 || cells > farAway*size)
}

// Distance is that from the middle of a scene's smoke to its farthest shape's, as a share of the longest side.
func Distance(s *scene.Scene) float64 {
	cells, _, _ := farthest(s)
	return cells / float64(slices.Max(s.Domain.Cells))
}

// farthest returns that distance and the smoke's size, in cells, if the scene has both smoke and a shape.
func farthest(s *scene.Scene) (cells, size float64, found bool) {
	box := lattice.Box(s.Domain.Cells)
	smoke, err := s.SmokeOn(box)
	if err != nil || smoke == nil {
		return 0, 0, false
	}
	start, size := middle(box, layers(smoke.Data, box, false)[0])
	for i := range s.Keyframes {
		if target, _ := s.TargetOn(i, box); target != nil {
			end, _ := middle(box, layers(target.Data, box, false)[0])
			cells, found = max(cells, apart(box, start, end)), true
		}
	}
	return cells, size, found
}

// apart is the distance in cells between two places that are fractions of a box.
func apart(box lattice.Box, a, b [3]float64) float64 {
	squared := 1e-12
	for axis, n := range box {
		squared += math.Pow((a[axis]-b[axis])*float64(n), 2)
	}
	return math.Sqrt(squared)
}

// findRoute also returns its length over the smoke's size. It keeps away from obstacles where it can.
func (tr *transition) findRoute() (way route, lengths float64, err error) {
	box := tr.region.cells(tr.scene.Domain, 128>>(len(tr.grid.Box)-1))
	crop := tr.region.crop(tr.grid.Box, box, nil, nil)
	from, size := middle(box, crop.Apply(tr.smoke.Brightest()))
	to, _ := middle(box, crop.Apply(tr.target()))
	way = route{from, to}
	solid, err := sim.BlockedCells(tr.scene, box)
	if err != nil {
		return nil, 0, err
	}
	if solid != nil {
		way = slices.Concat(way[:1], detour(box, solid, from, to, size), way[1:])
	}
	along := []float64{0}
	for i := range way[1:] {
		along = append(along, along[i]+apart(box, way[i], way[i+1]))
	}
	const stops = 64
	even, length := make(route, stops+1), along[len(way)-1]
	for i := range even {
		distance := length * float64(i) / stops
		next, _ := slices.BinarySearch(along, distance)
		next = min(max(next, 1), len(way)-1)
		part := (distance - along[next-1]) / (along[next] - along[next-1])
		floats.AddScaled(even[i][:], 1-part, way[next-1][:])
		floats.AddScaled(even[i][:], part, way[next][:])
	}
	return even, length / size, nil
}

// detour is the cheapest chain of cells between two places, by Dijkstra's method, smoothed.
func detour(box lattice.Box, solid []bool, from, to [3]float64, size float64) (way route) {
	crowding, ends := make([]float32, box.Count()), [2]int{}
	for cell := range solid {
		if solid[cell] {
			crowding[cell] = 1
		}
	}
	crowding = lattice.Blur(box, size/1.5).Apply(crowding)
	for axis, n := range box {
		ends[0] += min(int(from[axis]*float64(n)), n-1) * box.Stride(axis)
		ends[1] += min(int(to[axis]*float64(n)), n-1) * box.Stride(axis)
	}
	places := make([][3]int, box.Count())
	for cell, at := range box.All() {
		places[cell] = at
	}
	graph := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for cell, at := range places {
		for _, step := range lattice.Box(slices.Repeat([]int{3}, len(box))).All() {
			next, length := 0, 0.0
			for axis, n := range box {
				next += min(max(at[axis]+step[axis]-1, 0), n-1) * box.Stride(axis)
				length += math.Abs(float64(step[axis] - 1))
			}
			if next <= cell {
				continue
			}
			// A centroid may lie in an obstacle, so those are dear and not barred. No step cuts a corner near one.
			cost := math.Sqrt(length) * (1 + 30*float64(crowding[cell]))
			if solid != nil && (solid[cell] || solid[next] || length > 1 && (solid[cell+places[next][0]-at[0]] || solid[next-places[next][0]+at[0]])) {
				cost += 1e4
			}
			graph.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(cell), T: simple.Node(next), W: cost})
		}
	}
	chain, _ := path.DijkstraFromTo(simple.Node(ends[0]), simple.Node(ends[1]), graph)
	for i := 2; i+2 < len(chain); i += 2 {
		var mean [3]float64
		for _, node := range chain[i-2 : i+3] {
			for axis, n := range box {
				mean[axis] += (float64(places[node.ID()][axis]) + 0.5) / float64(5*n)
			}
		}
		way = append(way, mean)
	}
	return way
}

// follow returns a loss: the tracers' mean squared distance from where they would be if the
// smoke moved rigidly along a route, easing out and in. Only the first part of the time counts.
func (m *model) follow(way route, part float64) lossFunc {
	shifts := make([]point, m.tracers.steps+1)
	for step := range shifts {
		t := min(float64(step)/float64(m.moments[0]), 1)
		place := way[int(math.Round(t*t*(3-2*t)*float64(len(way)-1)))]
		for axis := range m.box {
			shifts[step][axis] = float32(place[axis]-way[0][axis]) * float32(m.stage.inner[axis])
		}
	}
	mass := 1e-20
	for _, w := range m.batches {
		for _, s := range w.seeds {
			mass += float64(s.mass)
		}
	}
	// The end counts as much as all the way there, where a gap may squeeze the smoke.
	scale := 30 / (mass * math.Pow(float64(slices.Max(m.box)), 2))
	stray := func(w *batch, step int, each func(i, axis int, weight, miss float32)) {
		weight := 1 / float32(m.tracers.steps)
		if horizon := int(math.Ceil(part * float64(m.tracers.steps))); step > horizon {
			return
		} else if step == horizon {
			weight = 1
		}
		for i, p := range w.path[2*step] {
			for axis := range m.box {
				each(i, axis, weight*w.seeds[i].mass, p[axis]-w.path[0][i][axis]-shifts[step][axis])
			}
		}
	}
	return func() (loss float64, pulls func() []pullFunc) {
		for _, w := range m.batches {
			for step := range m.tracers.steps {
				stray(w, step+1, func(_, _ int, weight, miss float32) { loss += scale * float64(weight*miss*miss) })
			}
		}
		along := func(w *batch, step int) {
			stray(w, step, func(i, axis int, weight, miss float32) { w.pull[i][axis] += float32(2*scale) * weight * miss })
		}
		return loss, func() []pullFunc { return []pullFunc{along} }
	}
}
