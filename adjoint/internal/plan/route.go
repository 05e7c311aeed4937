package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"backdraft/adjoint/internal/stack"
	"backdraft/adjoint/internal/tracer"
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
	box := tr.region.cells(tr.scene.Domain, obstacleCells(len(tr.grid.Box)))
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
			sideways := places[next][0] - at[0]
			if solid[cell] || solid[next] || length > 1 && (solid[cell+sideways] || solid[next-sideways]) {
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

// straying is the term for the tracers' mean squared distance from where they would be if the smoke moved rigidly along a route.
type straying struct {
	tracers      *tracer.Tracers
	motion, loss *stack.Stack
}

// follow eases out along a route, and in. Only the first part of the time counts.
func (m *model) follow(way route, part float64) straying {
	mass, steps := 1e-20, m.tracers.Steps
	for _, s := range m.seeds {
		mass += float64(s.Mass)
	}
	scale, horizon := 30/(mass*math.Pow(float64(slices.Max(m.layout.box)), 2)), int(math.Ceil(part*float64(steps)))
	motion := make([][4]float32, steps+1)
	for step := range horizon + 1 {
		t := min(float64(step)/float64(m.moments[0]), 1)
		place := way[int(math.Round(t*t*(3-2*t)*float64(len(way)-1)))]
		for axis, n := range m.layout.inner {
			motion[step][axis] = float32(place[axis]-way[0][axis]) * float32(n)
		}
		motion[step][3] = float32(scale) / float32(steps)
	}
	// The end counts as much as all the way there, where a gap may squeeze the smoke.
	motion[horizon][3] = float32(scale)
	return straying{m.tracers, m.owner.Table(motion), m.owner.List(len(m.seeds))}
}

func (s straying) measure() []*stack.Stack {
	s.tracers.Run("plan_stray", s.motion.In("motion"), s.loss.Out("Result"))
	return []*stack.Stack{s.loss}
}

// pull has nothing left to do: the kernel that measures also pulls.
func (straying) pull() {}
