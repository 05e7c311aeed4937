package terms

import (
	"math"
	"math/rand/v2"

	"backdraft/shaders/gpu"
	"backdraft/sim/internal/grid"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// turbulence stirs the fluid where there is smoke. Its push passes smoothly from one field of random
// eddies to the next, each in the time that the force, at its strongest, takes to turn the largest.
type turbulence struct {
	scene.Turbulence
	grid   grid.Operators
	index  int // of the first of the two fields
	fields [2]*gpu.Field
}

func newSceneTurbulence(g grid.Operators, s *scene.Scene, own *gpu.Scope) Term {
	if s.Turbulence == nil || s.Turbulence.Strength == 0 {
		return nil
	}
	return NewTurbulence(g.Grid, *s.Turbulence, own)
}

// NewTurbulence returns the term for some turbulence, whose strength is above zero. Its fields belong to a scope.
func NewTurbulence(g *grid.Grid, settings scene.Turbulence, own *gpu.Scope) Term {
	return &turbulence{Turbulence: settings, grid: grid.Operators{Grid: g}, index: math.MinInt32, fields: [2]*gpu.Field{g.OnFaces(own), g.OnFaces(own)}}
}

func (t *turbulence) force(r *Rates) scalarForce {
	g := t.grid
	whole, part := math.Modf((float64(r.Step) + 0.5) * g.Domain.Dt * math.Sqrt(t.Strength/t.Size))
	index, stale := int(whole), []int{0, 1}
	switch index - t.index {
	case 0:
		stale = nil
	case 1:
		t.fields, stale = [2]*gpu.Field{t.fields[1], t.fields[0]}, stale[1:]
	case -1:
		t.fields, stale = [2]*gpu.Field{t.fields[1], t.fields[0]}, stale[:1]
	}
	for _, i := range stale {
		t.fields[i].Become(g.Upload(t.eddies(index + i)))
	}
	t.index = index
	// A sine and a cosine keep the strength even between the two.
	next, last := math.Sincos(part * math.Pi / 2)
	from, to := g.Seconds(r.Step)
	gain := t.StrengthCurve.Number(from, to, t.Strength) * g.Domain.Dt / g.Speed()
	push := g.OnFaces(r.Scratch).SetSum(gain*last, t.fields[0], gain*next, t.fields[1])
	return scalarForce{onScalar: onScalar{g, Smoke}, push: gpu.In("push", push), varies: true, fadesIn: true}
}

func (t *turbulence) Add(r *Rates, flow State) { t.force(r).Add(r, flow) }

func (t *turbulence) AddAdjoint(r *Rates, flow, adjoint State) {
	t.force(r).AddAdjoint(r, flow, adjoint)
}

func (*turbulence) UsesSmoke() bool { return true }

// eddyOctaves is how many sizes of eddy there are. Each is half as large and half as strong as the one before.
const eddyOctaves = 3

// eddies returns one field of a series: the curl of cubic splines through random values, with a mean square of 1.
// The splines' nodes are fixed in the world, so every grid has the same eddies, down to those too small for it.
func (t *turbulence) eddies(index int) lattice.Vectors {
	g := t.grid
	field, planes := g.Box.Vectors(), g.Box.Planes()
	// The integrals of a cubic B-spline's square and of its slope's square, and the sum of the octaves' squares.
	variance := math.Pow(151.0/315, float64(len(g.Box)-1)) * 2 / 3 * float64(2*len(planes)) * (1 - math.Pow(0.25, eddyOctaves)) / 0.75
	for octave := range eddyOctaves {
		spacing := math.Ldexp(t.Size/2, -octave) / g.Domain.CellSize()
		if spacing < 0.5 {
			break
		}
		nodes, values, slopes := t.splines(math.Ldexp(t.Size/2, -octave))
		for p, plane := range planes {
			random := rand.New(rand.NewPCG(uint64(t.Seed), uint64((index*eddyOctaves+octave)*len(planes)+p)))
			potential := make([]float32, nodes.Count())
			for i := range potential {
				potential[i] = float32(random.NormFloat64())
			}
			for side, axis := range plane {
				curl := append(lattice.Separable{}, values[0]...)
				curl[axis], curl[plane[1-side]] = values[1][axis], slopes[plane[1-side]]
				lattice.AddScaled(field[axis], float32(math.Ldexp(float64(1-2*side)*spacing, -octave)/math.Sqrt(variance)), curl.Apply(potential))
			}
		}
	}
	return field
}

// splines maps values at nodes of about this spacing, along each axis: to the cells' centres and their lower
// faces, and to the rise across each cell.
func (t *turbulence) splines(spacing float64) (nodes lattice.Box, values [2]lattice.Separable, slopes lattice.Separable) {
	g := t.grid
	for axis, side := range g.Domain.Extent() {
		// The nodes repeat beyond the box, as a periodic side needs.
		count := max(int(math.Round(side/spacing)), 2)
		spline := func(place float64, node int) (sum float64) {
			for image := -2; image <= 2; image++ {
				d := math.Abs(place*float64(count)/float64(g.Box[axis]) - float64(node+image*count))
				far, near := max(2-d, 0), max(1-d, 0)
				sum += (far*far*far - 4*near*near*near) / 6
			}
			return sum
		}
		matrix := func(at func(cell float64, node int) float64) lattice.Matrix {
			return lattice.NewMatrix(g.Box[axis], count, func(cell, node int) float64 { return at(float64(cell), node) })
		}
		nodes = append(nodes, count)
		values[0] = append(values[0], matrix(func(cell float64, node int) float64 { return spline(cell+0.5, node) }))
		values[1] = append(values[1], matrix(spline))
		slopes = append(slopes, matrix(func(cell float64, node int) float64 { return spline(cell+1, node) - spline(cell, node) }))
	}
	return nodes, values, slopes
}
