package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/fstest"

	"backdraft/assets/array"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func noise(seed uint64, shape ...int) *array.Array {
	a, random := array.New(shape...), rand.New(rand.NewPCG(seed, 0))
	for i := range a.Data {
		a.Data[i] = float32(random.NormFloat64())
	}
	return a
}

// gusts are random winds on a lattice over the unit box, in two spans of time.
func gusts(counts ...int) *scene.Winds {
	grid, dim := lattice.Box(counts), len(counts)
	table := &scene.Winds{
		Times: []float64{0, 0.25, 0.4}, Lattice: counts,
		Centers: array.New(grid.Count(), dim), Radii: array.New(grid.Count()), Strengths: noise(1, 2, grid.Count(), dim),
	}
	for wind, at := range grid.All() {
		table.Radii.Data[wind] = 0.13
		for axis, n := range counts {
			table.Centers.Data[wind*dim+axis] = (float32(at[axis]) + 0.5) / float32(n)
		}
	}
	return table
}

func offLattice(table *scene.Winds) *scene.Winds {
	loose := *table
	loose.Lattice = nil
	return &loose
}

// formula sums every wind at every face, with a weight for each span. It is in cells a step².
func formula(g *sim.Grid, table *scene.Winds, weights ...float64) lattice.Vectors {
	force, dim, count := g.Box.Vectors(), len(g.Box), len(table.Radii.Data)
	g.EachFace(func(axis, cell int, x [3]float64) {
		for wind, radius := range table.Radii.Data {
			squared := 0.0
			for k := range dim {
				squared += math.Pow((x[k]-float64(table.Centers.Data[wind*dim+k]))/float64(radius), 2)
			}
			for span, weight := range weights {
				gain := weight * math.Exp(-squared) * g.Domain.Dt * g.Domain.Dt / g.Domain.CellSize()
				force[axis][cell] += float32(gain) * table.Strengths.Data[(span*count+wind)*dim+axis]
			}
		}
	})
	return force
}

func TestWindsFollowTheirFormulaOnAndOffALattice(t *testing.T) {
	d := gputest.Device(t)
	for _, sizes := range [][2][]int{{{37, 29}, {5, 4}}, {{16, 16}, {1, 1}}, {{12, 10, 9}, {3, 2, 4}}} {
		g, table := start(t, d, box(5, 0.1, sizes[0]...)).grid, gusts(sizes[1]...)
		on, off := sim.NewWind(g, table), sim.NewWind(g, offLattice(table))
		if on.Shapes() == nil || off.Shapes() != nil {
			t.Fatal("want one table taken for a lattice, and the other not")
		}
		// Step 2 straddles the two spans.
		for step, weights := range [][]float64{{1, 0}, {1, 0}, {0.5, 0.5}, {0, 1}} {
			want := formula(g, table, weights...)
			worst := max(fieldGap(on.Force(on.Blend(step)), want), fieldGap(off.Force(off.Blend(step)), want))
			atMost(t, fmt.Sprintf("%v, step %d: error of the force", sizes, step), worst, 2e-5)
		}
		if blend := on.Blend(4); len(blend) > 0 {
			t.Errorf("the winds still blow after their last span: %v", blend)
		}
	}
}

func TestAFlowFeelsTheForceThatTheHostSums(t *testing.T) {
	d := gputest.Device(t)
	for _, settings := range [][]string{
		{"domain.cells=[37,29]"},
		{"domain.cells=[37,29]", `obstacle=[{ball={center=[0.5,0.4], radius=0.1}}]`},
		{"domain.cells=[37,29]", `boundary={left="periodic", right="periodic", top="open", bottom="open"}`},
		{"domain.cells=[12,10,9]"},
	} {
		s := must(scene.LoadFS(fstest.MapFS{"s.toml": {Data: []byte("domain={steps=5, dt=0.1}")}}, "s.toml", settings...))
		bells := gusts([]int{5, 4, 3}[:s.Domain.Dim()]...)
		waves := &scene.Winds{Times: bells.Times, Lattice: bells.Lattice, Strengths: bells.Strengths}
		for _, s.Wind.Table = range []*scene.Winds{bells, waves} {
			s.Wind.Kind = s.Wind.Table.Kind()
			r := start(t, d, s)
			wind := r.Wind()
			want := r.grid.Take(r.grid.Upload(wind.Force(wind.Blend(0))))
			atMost(t, fmt.Sprintf("%v, %v: gap between the forces", settings, s.Wind.Table.Kind()), fieldGap(r.Force(), want), 2e-5)
		}
	}
}

func TestWindGradientsMatchFiniteDifferences(t *testing.T) {
	d := gputest.Device(t)
	for _, sizes := range [][2][]int{{{37, 29}, {5, 4}}, {{12, 10, 9}, {3, 2, 4}}} {
		g, table := start(t, d, box(5, 0.1, sizes[0]...)).grid, gusts(sizes[1]...)
		byForce, wind := formula(g, table, -1, 2), sim.NewWind(g, table)
		byStrength, again, byCenter := array.New(table.Strengths.Shape...), array.New(table.Strengths.Shape...), array.New(table.Centers.Shape...)
		wind.AddGradient(byStrength.Data, nil, wind.Blend(2), byForce)
		wind.AddGradient(again.Data, byCenter.Data, wind.Blend(2), byForce)
		atMost(t, "gap between the two ways to the strengths' gradient", gap(again.Data, byStrength.Data), 2e-5)
		onDevice, field := array.New(table.Strengths.Shape...), g.Upload(byForce)
		gatherer := wind.NewGradient(onDevice.Data, nil)
		gatherer.Step(2, nil, field)
		gatherer.Finish()
		onHost := array.New(table.Strengths.Shape...)
		wind.AddGradient(onHost.Data, nil, wind.Blend(2), g.Take(field))
		atMost(t, "gap between the device's gradient and the host's", gap(onDevice.Data, onHost.Data), 2e-5)
		for name, pair := range map[string][2]*array.Array{"strengths": {table.Strengths, byStrength}, "centres": {table.Centers, byCenter}} {
			values, direction := pair[0].Data, noise(2, pair[0].Shape...).Data
			kept := slices.Clone(values)
			loss := func(step float32) float64 {
				defer copy(values, kept)
				lattice.AddScaled(values, step, direction)
				return formula(g, table, 0.5, 0.5).Dot(byForce)
			}
			slope := (loss(0.002) - loss(-0.002)) / 0.004
			atMost(t, fmt.Sprintf("%v: error of the gradient by the %s", sizes, name), math.Abs(lattice.Dot(pair[1].Data, direction)/slope-1), 0.003)
		}
	}
}

// A faint wind hardly moves the fluid, so the velocity is the projection of its impulse, whatever the grid and the steps.
func TestWindsGiveTheSameImpulseOnAnyGridAndStep(t *testing.T) {
	d, table := gputest.Device(t), gusts(4, 4)
	for i := range table.Strengths.Data {
		table.Strengths.Data[i] *= 1e-3
	}
	for _, s := range []*scene.Scene{box(4, 0.1, 64, 64), box(17, 0.03, 91, 91), box(1, 0.7, 40, 40)} {
		s.Wind.Table = table
		r := start(t, d, s).finish()
		want := r.grid.Projected(formula(r.grid, table, 0.25/s.Domain.Dt, 0.15/s.Domain.Dt))
		atMost(t, fmt.Sprintf("error at dt = %g", s.Domain.Dt), fieldGap(r.velocity(), want), 0.005)
	}
}
