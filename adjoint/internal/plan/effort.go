package plan

import (
	"math"
	"slices"

	"backdraft/sim/lattice"
)

const (
	thrift       = 0.002 // the loss that is worth e times less effort
	steep        = 0.02  // the cost of an effort of plannedShare
	plannedShare = 0.8   // of what a budget has left
	burst        = 3     // times its even share of the budget, which one span may spend
)

// purse is what a plan knows of the winds' effort, in world units.
type purse struct {
	left  float64 // that the transition may still spend; infinite with no budget
	spent float64 // in it so far
	small float64 // an effort that is not worth saving
}

// cost is what an effort adds to a loss of about 1, and its slope. The first part is the same for each doubling,
// so it needs no scale. The second rises steeply where the budget ends, with some kept back for steering.
func (p purse) cost(effort float64) (cost, slope float64) {
	base, most := p.spent+p.small, max(plannedShare*p.left, p.small/30)
	over := effort / most
	return thrift*math.Log1p(effort/base) + steep*over*over*over, thrift/(base+effort) + 3*steep*over*over/most
}

// spend pays for a span's winds, which take up a part of the time that is left. It returns the factor that
// weakens them to what the budget allows, with enough kept for the spans to come.
func (p *purse) spend(effort, part float64) (factor float64) {
	factor = 1
	if most := 0.999 * p.left * min(burst*part, 1); effort > most {
		factor, effort = math.Sqrt(most/effort), most
	}
	p.left, p.spent = p.left-effort, p.spent+effort
	return factor
}

// dynamics finds the winds that a model's velocity needs, as ∂u/∂t + ω × u − νΔu − buoyancy, in its cells and its whole time.
type dynamics struct {
	*model
	inside    lattice.Vectors
	cells     canvas
	lift      []float32 // for a unit of the tracers' mass in a cell
	viscosity float64
	unit      float64 // the effort of a unit of force on one face throughout
}

func (m *model) newDynamics() *dynamics {
	d, seconds := m.domain(), m.seconds()
	low, high := m.region.Corners(d)
	h := (high[0] - low[0]) / float64(m.stage.inner[0])
	y := &dynamics{
		model: m, inside: m.stage.inside(), cells: canvas{box: m.box, scale: point{1, 1, 1}},
		viscosity: d.Viscosity * seconds / (h * h), unit: math.Pow(h, float64(d.Dim()+2)) / (seconds * seconds * seconds),
	}
	for axis := 0; d.Buoyant() && axis < d.Dim(); axis++ {
		y.lift = append(y.lift, float32(d.Buoyancy[axis]*seconds*seconds/h)*float32(m.stage.inner.Count())/float32(m.fine.box.Count()))
	}
	return y
}

// effort is that of the winds, once the tracers have been carried through the same knots. Its adjoint takes the
// loss's slope, adds to the derivatives by the knots, and returns the pulls through the smoke's buoyancy.
func (y *dynamics) effort(knots []lattice.Vectors) (total float64, adjoint func(slope float64, byKnots []lattice.Vectors) []pullFunc) {
	gaps := float64(len(knots) - 1)
	var adjoints []func(float64, []lattice.Vectors) []pullFunc
	for k := range knots[1:] {
		fraction := (float64(k) + 0.5) / gaps
		velocity, step := blend(nil, knots, fraction), int(math.Round(fraction*float64(y.tracers.steps)))
		spin := y.box.Curl(velocity)
		force := y.box.Cross(spin, velocity)
		force.Add(gaps, knots[k+1])
		force.Add(-gaps, knots[k])
		if y.viscosity > 0 {
			force.Add(y.viscosity, y.box.CurlTranspose(spin))
		}
		y.addWeight(force, step)
		parts := y.modes.gradient(nil, y.masked(force))
		for i, part := range parts {
			parts[i] *= y.modes.energies[i] * y.unit / gaps
			total += part * parts[i]
		}
		adjoints = append(adjoints, func(slope float64, byKnots []lattice.Vectors) []pullFunc {
			for i := range parts {
				parts[i] *= 2 * slope
			}
			byForce := y.masked(y.modes.velocity(parts))
			byVelocity := y.box.CurlTranspose(crossBySpin(y.box, velocity, byForce))
			byVelocity.Add(-1, y.box.Cross(spin, byForce))
			if y.viscosity > 0 {
				byVelocity.Add(y.viscosity, y.box.CurlTranspose(y.box.Curl(byForce)))
			}
			for end, sign := range []float64{-1, 1} {
				byKnots[k+end].Add(0.5, byVelocity)
				byKnots[k+end].Add(sign*gaps, byForce)
			}
			return y.addWeightAdjoint(byForce, step)
		})
	}
	return total, func(slope float64, byKnots []lattice.Vectors) (pulls []pullFunc) {
		for _, adjoint := range adjoints {
			pulls = append(pulls, adjoint(slope, byKnots)...)
		}
		return pulls
	}
}

// masked drops the margins from a field, in place.
func (y *dynamics) masked(field lattice.Vectors) lattice.Vectors {
	for axis := 0; axis < len(field) && !slices.Equal(y.box, y.stage.inner); axis++ {
		for i, part := range y.inside[axis] {
			field[axis][i] *= part
		}
	}
	return field
}

// addWeight adds the force that cancels the buoyancy at a step. The first face of each row gets
// some of the last cell of another, which is harmless: it is on a wall, or in a margin.
func (y *dynamics) addWeight(force lattice.Vectors, step int) {
	if y.lift == nil {
		return
	}
	smoke := y.deposit(y.cells, step, amount)
	for axis, lift := range y.lift {
		if lift != 0 {
			lattice.AddScaled(force[axis], -lift/2, smoke)
			lattice.AddScaled(force[axis][y.box.Stride(axis):], -lift/2, smoke)
		}
	}
}

func (y *dynamics) addWeightAdjoint(byForce lattice.Vectors, step int) []pullFunc {
	if y.lift == nil {
		return nil
	}
	bySmoke := make([]float32, y.box.Count())
	for axis, lift := range y.lift {
		if stride := y.box.Stride(axis); lift != 0 {
			lattice.AddScaled(bySmoke, -lift/2, byForce[axis])
			lattice.AddScaled(bySmoke[:len(bySmoke)-stride], -lift/2, byForce[axis][stride:])
		}
	}
	return []pullFunc{depositAdjoint(y.cells, step, amount, bySmoke)}
}

// crossBySpin turns a derivative by spin × field into one by the spin. Its values on the walls mean nothing.
func crossBySpin(box lattice.Box, field, by lattice.Vectors) (bySpin lattice.Spin) {
	for _, plane := range box.Planes() {
		u, v, x, y := field[plane[0]], field[plane[1]], by[plane[0]], by[plane[1]]
		w, first, second := make([]float32, box.Count()), box.Stride(plane[0]), box.Stride(plane[1])
		for i := first + second; i < len(w); i++ {
			w[i] = ((u[i]+u[i-second])*(y[i]+y[i-first]) - (v[i]+v[i-first])*(x[i]+x[i-second])) / 4
		}
		bySpin = append(bySpin, w)
	}
	return bySpin
}
