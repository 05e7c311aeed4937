package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	freeKnots = 3
	penalty   = 1e-4 // on the squares of the amplitudes, beside a loss of about 1 at the start
)

// leg is the way from one keyframe to the next. Its fields are on the flow's grid.
type leg struct {
	grid          *sim.Grid
	scene         *scene.Scene
	region        Region
	steps         int
	smoke, target []float32
	first, last   lattice.Vectors // the velocity at each end, in cells a step; the last is nil where it is free
	counts        lattice.Box     // of modes
}

// rung is how finely a leg is modelled during one descent. Counts of cells are along the region's longest side.
type rung struct {
	cells, steps int
	smokeCells   int
	blur         float64 // in that side's lengths; 0 measures by distance
	iterations   int
}

// model is a leg's loss on one rung.
type model struct {
	*leg
	*tracers
	modes           *modes
	pads, unpads    []lattice.Separable
	ends            []lattice.Vectors // padded
	obstacles, wide *sim.Grid         // each nil unless needed
	fine            lattice.Box
	wanted          []float32
	norm            float64
	weigh           func(miss []float32) []float32
}

func (l *leg) model(r rung) (*model, error) {
	d := l.scene.Domain
	box := l.region.cells(d, r.cells)
	low, high := l.region.Corners(d)
	floats.Sub(high, low)
	floats.Scale(1/floats.Max(high), high)
	m := &model{leg: l, modes: newModes(l.region, box, l.counts, high), fine: l.region.cells(d, r.smokeCells)}
	sampler := newSampler(box)
	for axis := range box {
		m.pads = append(m.pads, sampler.padding(axis))
		m.unpads = append(m.unpads, m.pads[axis].Transpose())
	}
	var err error
	if l.grid.Solid != nil {
		if m.obstacles, err = l.gridOn(box); err != nil {
			return nil, err
		}
	}
	for _, end := range []lattice.Vectors{l.first, l.last} {
		if end != nil {
			cropped := box.Vectors()
			for axis := range box {
				lattice.AddScaled(cropped[axis], float32(1/m.speed(box, axis)), l.region.crop(l.grid.Box, box, axis).Apply(end[axis]))
			}
			m.ends = append(m.ends, each(m.pads, m.aroundObstacles(cropped)))
		}
	}

	crop := l.region.crop(l.grid.Box, m.fine, -1)
	smoke := crop.Apply(l.smoke)
	m.tracers = newTracers(sampler, r.steps, m.fine, smoke, slices.Max(smoke)/30)
	// Smoke keeps its volume, so a target of another could only be met by losing tracers in a heap.
	target, ones, volume := crop.Apply(l.target), slices.Repeat([]float32{1}, len(smoke)), 0.0
	for _, w := range m.swarms {
		volume += lattice.Dot(w.mass, ones)
	}
	m.wanted = make([]float32, len(target))
	lattice.AddScaled(m.wanted, float32(volume/max(lattice.Dot(target, ones), 1e-20)), target)
	m.norm = max(0.8*lattice.Dot(smoke, smoke), 1e-20)
	if r.blur > 0 {
		m.weigh = lattice.Blur(m.fine, r.blur*math.Sqrt2*float64(slices.Max(m.fine))).Apply
		return m, nil
	}
	if m.wide, err = l.gridOn(m.fine); err != nil {
		m.close()
		return nil, err
	}
	m.weigh = newDistance(m.wide).apply
	return m, nil
}

// speed converts one component from the cells of a box over the region in the whole leg, to the flow's cells a step.
func (l *leg) speed(box lattice.Box, axis int) float64 {
	return (l.region.high[axis] - l.region.low[axis]) * float64(l.grid.Box[axis]) / float64(box[axis]*l.steps)
}

// gridOn returns a grid on the device. With obstacles, the region is the whole domain.
func (l *leg) gridOn(box lattice.Box) (*sim.Grid, error) {
	solid, err := sim.SolidCells(l.scene, box)
	if err != nil {
		return nil, err
	}
	domain := l.scene.Domain
	domain.Cells = box
	return sim.NewGrid(l.grid.Device, domain, solid), nil
}

func (m *model) close() {
	for _, g := range []*sim.Grid{m.obstacles, m.wide} {
		if g != nil {
			g.Close()
		}
	}
}

func each(maps []lattice.Separable, field lattice.Vectors) (mapped lattice.Vectors) {
	for axis, values := range field {
		mapped = append(mapped, maps[axis].Apply(values))
	}
	return mapped
}

// aroundObstacles is its own transpose.
func (m *model) aroundObstacles(field lattice.Vectors) lattice.Vectors {
	if m.obstacles == nil {
		return field
	}
	return m.obstacles.Projected(field)
}

func (m *model) knots(x []float64) []lattice.Vectors {
	knots := []lattice.Vectors{m.ends[0]}
	for part := range slices.Chunk(x, m.modes.len()) {
		knots = append(knots, each(m.pads, m.aroundObstacles(m.modes.velocity(part))))
	}
	return append(knots, m.ends[1:]...)
}

// evaluate is a descent.Objective.
func (m *model) evaluate(x []float64) (float64, func() ([]float64, error), error) {
	knots := m.knots(x)
	m.carry(knots)
	miss := m.deposit(m.fine)
	lattice.AddScaled(miss, -1, m.wanted)
	weighed := m.weigh(miss)
	return lattice.Dot(miss, weighed)/m.norm + penalty*floats.Dot(x, x), func() (gradient []float64, _ error) {
		m.feel(m.fine, weighed)
		for _, by := range m.carryBack(knots)[1 : 1+freeKnots] {
			gradient = m.modes.gradient(gradient, m.aroundObstacles(each(m.unpads, by)))
		}
		floats.Scale(2/m.norm, gradient)
		floats.AddScaled(gradient, 2*penalty, x)
		return gradient, nil
	}, m.grid.Device.Err()
}

// course returns the knots on the flow's grid, in cells a step: just what the tracers felt.
func (m *model) course(x []float64) (course []lattice.Vectors) {
	for _, knot := range m.knots(x) {
		field := m.grid.Box.Vectors()
		for axis, values := range knot {
			lattice.AddScaled(field[axis], float32(m.speed(m.box, axis)), m.onFaces(m.region, m.grid.Box, axis).Apply(values))
		}
		if m.obstacles != nil {
			field = m.grid.Projected(field)
		}
		course = append(course, field)
	}
	return course
}
