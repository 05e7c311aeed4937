package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/descent"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

const (
	// A flow that turns much more than this, in radians a step of the solver's, could not be simulated.
	turnLimit   = 0.25
	turnPenalty = 0.01
)

// transition is the way from one keyframe to the next. Its fields are on the flow's grid.
type transition struct {
	grid          *sim.Grid
	scene         *scene.Scene
	region        Region
	steps         int
	smoke, target []float32
	damping       []float32       // nil with no obstacles
	first, last   lattice.Vectors // the velocity at each end, in cells a step; the last is nil where it is free
	counts        lattice.Box     // of modes
	free          int             // knots
	amplitudes    []float64       // of the free knots, once they are found or guessed
	seeds         int             // the fewest cells a side at which tracers start
	far           float64         // 0 for a target close by, and about 1 for one across the domain
}

// level is how finely a transition is modelled during one descent. Counts of cells are along the region's longest side.
type level struct {
	cells, steps int
	smokeCells   int
	blur         float64 // in that side's lengths; 0 measures by distance
	iterations   int
}

// model is a transition's loss on one level.
type model struct {
	*transition
	*tracers
	modes        *modes
	pads, unpads []lattice.Separable
	ends         []lattice.Vectors // padded
	wide         *sim.Grid         // for measuring by distance
	fine         lattice.Box
	wanted       []float32
	norm         float64
	weigh        func(miss []float32) []float32
}

func (tr *transition) model(r level) (*model, error) {
	d := tr.scene.Domain
	box := tr.region.cells(d, r.cells)
	low, high := tr.region.Corners(d)
	floats.Sub(high, low)
	floats.Scale(1/floats.Max(high), high)
	m := &model{transition: tr, modes: newModes(tr.region, box, tr.counts, high), fine: tr.region.cells(d, r.smokeCells)}
	sampler := newSampler(box)
	for axis := range box {
		m.pads = append(m.pads, sampler.padding(axis))
		m.unpads = append(m.unpads, m.pads[axis].Transpose())
	}
	for _, plane := range box.Planes() {
		if tr.damping != nil {
			m.modes.dampings = append(m.modes.dampings, tr.region.crop(tr.grid.Box, box, nil, plane[:]).Apply(tr.damping))
		}
	}
	for _, end := range []lattice.Vectors{tr.first, tr.last} {
		if end != nil {
			cropped := box.Vectors()
			for axis := range box {
				lattice.AddScaled(cropped[axis], float32(1/m.speed(box, axis)), tr.region.crop(tr.grid.Box, box, []int{axis}, []int{axis}).Apply(end[axis]))
			}
			m.ends = append(m.ends, each(m.pads, cropped))
		}
	}

	crop := tr.region.crop(tr.grid.Box, m.fine, nil, nil)
	smoke := crop.Apply(tr.smoke)
	seeds := tr.region.cells(d, max(r.smokeCells, tr.seeds))
	seeded := make([]float32, seeds.Count())
	lattice.AddScaled(seeded, float32(m.fine.Count())/float32(seeds.Count()), tr.region.crop(tr.grid.Box, seeds, nil, nil).Apply(tr.smoke))
	m.tracers = newTracers(sampler, r.steps, seeds, seeded, slices.Max(seeded)/30)
	// Smoke keeps its volume, so a target of another could only be met by losing tracers in a heap.
	target, ones, volume := crop.Apply(tr.target), slices.Repeat([]float32{1}, len(smoke)), m.mass()
	m.wanted = make([]float32, len(target))
	lattice.AddScaled(m.wanted, float32(volume/max(lattice.Dot(target, ones), 1e-20)), target)
	m.norm = max(0.8*lattice.Dot(smoke, smoke), 1e-20)
	if r.blur > 0 {
		m.weigh = m.blurred(r.blur)
		return m, nil
	}
	var err error
	if m.wide, err = tr.gridOn(m.fine); err != nil {
		return nil, err
	}
	m.weigh = newDistance(m.wide).apply
	return m, nil
}

// blurred returns what a miss is dotted with to give its squared norm after a blur. Over a long way,
// a wide blur besides draws in the wisps that stray beyond the sharp one's reach.
func (m *model) blurred(blur float64) func(miss []float32) []float32 {
	sharp := lattice.Blur(m.fine, blur*math.Sqrt2*float64(slices.Max(m.fine)))
	if m.far == 0 {
		return sharp.Apply
	}
	few := m.region.cells(m.scene.Domain, 24)
	down := wholeDomain(len(few)).crop(m.fine, few, nil, nil)
	up, wide, share := down.Transpose(), lattice.Blur(few, 2.5), 10*min(m.far, 1)*float64(m.fine.Count())/float64(few.Count())
	return func(miss []float32) []float32 {
		weighed := sharp.Apply(miss)
		lattice.AddScaled(weighed, float32(share), up.Apply(wide.Apply(down.Apply(miss))))
		return weighed
	}
}

// penalty is on the squares of the amplitudes, beside a loss of about 1 at the start. A long way needs large ones.
func (tr *transition) penalty() float64 { return 1e-4 / (1 + 2.5*tr.far) }

// speed converts one component from the cells of a box over the region in the whole transition, to the flow's cells a step.
func (tr *transition) speed(box lattice.Box, axis int) float64 {
	return (tr.region.high[axis] - tr.region.low[axis]) * float64(tr.grid.Box[axis]) / float64(box[axis]*tr.steps)
}

// gridOn returns a grid on the device. With obstacles, the region is the whole domain.
func (tr *transition) gridOn(box lattice.Box) (*sim.Grid, error) {
	solid, err := sim.SolidCells(tr.scene, box)
	if err != nil {
		return nil, err
	}
	domain := tr.scene.Domain
	domain.Cells = box
	return sim.NewGrid(tr.grid.Device, domain, solid), nil
}

func (m *model) close() {
	if m.wide != nil {
		m.wide.Close()
	}
}

func each(maps []lattice.Separable, field lattice.Vectors) (mapped lattice.Vectors) {
	for axis, values := range field {
		mapped = append(mapped, maps[axis].Apply(values))
	}
	return mapped
}

// knots returns the padded velocities, the penalty on them, and its derivatives by the free ones.
func (m *model) knots(x []float64) (knots []lattice.Vectors, cost float64, bySpin []lattice.Spin) {
	knots, cost = []lattice.Vectors{m.ends[0]}, m.penalty()*floats.Dot(x, x)
	for part := range slices.Chunk(x, m.modes.len()) {
		velocity := m.modes.velocity(part)
		knots = append(knots, each(m.pads, velocity))
		spin, limit, weight := m.box.Curl(velocity), float32(turnLimit*float64(m.transition.steps)), turnPenalty/(1+min(m.far, 1))/float64(m.box.Count())
		for _, plane := range spin {
			for i, w := range plane {
				w /= limit
				cost += weight * float64(w*w*w*w)
				plane[i] = float32(4*weight) * w * w * w / limit
			}
		}
		bySpin = append(bySpin, spin)
	}
	return append(knots, m.ends[1:]...), cost, bySpin
}

// lossFunc measures the tracers once they are carried. Its second result sets their pulls to the
// loss's derivative, and may return what adds to them along the way.
type lossFunc func() (loss float64, pull func() (along func(w *batch, step int)))

func (m *model) objective(measure lossFunc) descent.Objective {
	return func(x []float64) (float64, func() ([]float64, error), error) {
		knots, cost, bySpin := m.knots(x)
		m.carry(knots)
		loss, pull := measure()
		return loss + cost, func() (gradient []float64, _ error) {
			for k, by := range m.carryBack(knots, pull())[1 : 1+m.free] {
				byVelocity := each(m.unpads, by)
				byVelocity.Add(1, m.box.CurlTranspose(bySpin[k]))
				gradient = m.modes.gradient(gradient, byVelocity)
			}
			floats.AddScaled(gradient, 2*m.penalty(), x)
			return gradient, nil
		}, m.grid.Device.Err()
	}
}

// match is how far the smoke that the tracers make is from the target.
func (m *model) match() (float64, func() func(*batch, int)) {
	miss := m.deposit(m.fine)
	lattice.AddScaled(miss, -1, m.wanted)
	weighed := m.weigh(miss)
	return lattice.Dot(miss, weighed) / m.norm, func() func(*batch, int) {
		m.depositAdjoint(m.fine, float32(2/m.norm), weighed)
		return nil
	}
}

// velocities returns the knots on the flow's grid, in cells a step: just what the tracers felt.
func (m *model) velocities(x []float64) (velocities []lattice.Vectors) {
	knots, _, _ := m.knots(x)
	for _, knot := range knots {
		field := m.grid.Box.Vectors()
		for axis, values := range knot {
			lattice.AddScaled(field[axis], float32(m.speed(m.box, axis)), m.onFaces(m.region, m.grid.Box, axis).Apply(values))
		}
		velocities = append(velocities, field)
	}
	return velocities
}
