package control

import (
	"math"
	"slices"

	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// vortex varies the centres, the strengths or the radii of the vortices that are not fixed.
// Its gradient is the adjoint at step 0, dotted with the derivative of each one's velocity.
type vortex struct {
	Setting
	unknown  scene.Unknown
	free     []int
	strength float64 // a typical one
}

func vortexKind(unknown scene.Unknown) kind {
	always := func(*scene.Scene, *Values) {} // Values holds the vortices whatever varies.
	return kind{control: func(s Setting) Control { return newVortex(unknown, s) }, idle: idleVortices, keep: always, restore: always}
}

func idleVortices(s *scene.Scene) string {
	free := slices.DeleteFunc(slices.Clone(s.Vortices), func(v scene.Vortex) bool { return v.Fixed })
	switch {
	case s.Solve.Guess > 0:
	case len(free) == 0:
		return "there is no vortex that is not fixed; add one, or set solve.guess"
	case !s.Varies(scene.VaryVortexStrength) && !slices.ContainsFunc(free, func(v scene.Vortex) bool { return v.Strength != 0 }):
		return `the free vortices have no strength; give them some, or vary "vortex.strength"`
	}
	return ""
}

// TypicalStrength is that of a scene's strongest vortex, or of one that stirs it well in the time given.
func TypicalStrength(s *scene.Scene, duration float64) float64 {
	strongest := 0.0
	for _, v := range s.Vortices {
		strongest = max(strongest, math.Abs(v.Strength))
	}
	if strongest == 0 {
		return 0.02 * math.Pow(slices.Min(s.Domain.Extent()), 2) / duration
	}
	return strongest
}

func newVortex(unknown scene.Unknown, setting Setting) vortex {
	v := vortex{Setting: setting, unknown: unknown, strength: TypicalStrength(setting.Base, setting.duration())}
	for i, each := range setting.Base.Vortices {
		if !each.Fixed {
			v.free = append(v.free, i)
		}
	}
	return v
}

func (v vortex) Len() int {
	if v.unknown == scene.VaryVortexCenter {
		return 2 * len(v.free)
	}
	return len(v.free)
}

// stride is how far a unit of x moves a vortex. A weak one goes further, to change the flow as much.
func (v vortex) stride(base scene.Vortex) float64 {
	return 2 * base.Radius * math.Sqrt(v.strength/max(math.Abs(base.Strength), v.strength/9))
}

func (v vortex) Set(s *scene.Scene, x []float64) {
	extent := s.Domain.Extent()
	for k, i := range v.free {
		base, to := v.Base.Vortices[i], &s.Vortices[i]
		switch v.unknown {
		case scene.VaryVortexCenter:
			for axis, side := range extent {
				to.Center[axis] = min(max(base.Center[axis]+v.stride(base)*x[2*k+axis], 0), side)
			}
		case scene.VaryVortexStrength:
			to.Strength = base.Strength + v.strength*x[k]
		default:
			// The scene's grid could not hold a vortex much under a cell.
			to.Radius = min(max(base.Radius*math.Exp(x[k]), min(base.Radius, s.Domain.CellSize())), max(base.Radius, extent[0]))
		}
	}
}

func (v vortex) Gather(s *scene.Scene) Gatherer {
	return Gatherer{Gradient: func(initial lattice.Vectors) (gradient []float64) {
		for _, i := range v.free {
			switch by := VortexGradient(v.Grid, s.Vortices[i], initial); v.unknown {
			case scene.VaryVortexCenter:
				stride := v.stride(v.Base.Vortices[i])
				gradient = append(gradient, stride*by.Center[0], stride*by.Center[1])
			case scene.VaryVortexStrength:
				gradient = append(gradient, v.strength*by.Strength)
			default:
				gradient = append(gradient, s.Vortices[i].Radius*by.Radius)
			}
		}
		return gradient
	}}
}

// VortexGradient returns a loss's derivatives by a vortex's Center, Strength and Radius, from the adjoint at step 0.
func VortexGradient(g *sim.Grid, v scene.Vortex, initial lattice.Vectors) scene.Vortex {
	by, core := scene.Vortex{Center: make([]float64, 2)}, v.Radius*v.Radius
	g.EachFace(func(axis, cell int, x [3]float64) {
		d := g.Offset(x, v.Center)
		squared, turn := d[0]*d[0]+d[1]*d[1], float64(2*axis-1)*float64(initial[axis][cell])/g.Speed()
		rate, bell := sim.Swirl(squared, v.Radius)
		slope := (bell/core - rate) / max(squared, 1e-9*core) // of the rate, by the squared distance
		across := d[1-axis]
		by.Strength += turn * rate * across
		by.Radius -= turn * v.Strength * across * 2 * bell / (core * v.Radius)
		by.Center[0] -= turn * v.Strength * across * 2 * slope * d[0]
		by.Center[1] -= turn * v.Strength * across * 2 * slope * d[1]
		by.Center[1-axis] -= turn * v.Strength * rate

		const nudge = 1e-6
		adjoint, images := float64(initial[axis][cell])/g.Speed(), g.Images(d[0], d[1])[axis]
		by.Strength += adjoint * images
		by.Center[0] -= adjoint * v.Strength * (g.Images(d[0]+nudge*v.Radius, d[1])[axis] - images) / (nudge * v.Radius)
		by.Center[1] -= adjoint * v.Strength * (g.Images(d[0], d[1]+nudge*v.Radius)[axis] - images) / (nudge * v.Radius)
	})
	return by
}
