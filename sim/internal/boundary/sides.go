package boundary

import (
	"slices"

	"backdraft/shaders"
	"backdraft/shaders/gpu"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// sideKind has the values that boundary.glsl gives the kinds.
type sideKind int

const (
	slipSide sideKind = iota
	noSlipSide
	InflowSide
	OpenSide
	PeriodicSide
)

var sideKinds = map[scene.SideKind]sideKind{
	scene.NoSlip: noSlipSide, scene.Inflow: InflowSide, scene.OpenSide: OpenSide, scene.Unseen: OpenSide, scene.Periodic: PeriodicSide,
}

type Side struct {
	Kind     sideKind
	velocity [3]float64 // in cells a step; for an open side, that of the fluid outside
	parabola [3]bool    // the axes across which an inflow's speed is one
}

func (s Side) Crossable() bool { return s.Kind == InflowSide || s.Kind == OpenSide }

// Profile is the velocity beside a cell, over its mean.
func (s Side) Profile(box lattice.Box, at [3]int) float64 {
	gain := 1.0
	for axis, n := range box {
		if x := (float64(at[axis]) + 0.5) / float64(n); s.parabola[axis] {
			gain *= 6 * x * (1 - x) / (1 + 0.5/float64(n*n)) // The cells' mean is exactly 1.
		}
	}
	return gain
}

// Sides holds the lower and upper side of each axis. The zero value is a box of slip walls.
type Sides [3][2]Side

func sidesOf(boundary scene.Boundary, domain scene.Domain) (all Sides) {
	var outside [3]float64
	inflows := 0.0
	for axis := range domain.Dim() {
		for end := range 2 {
			given, s := boundary.Side(axis, end == 1), &all[axis][end]
			s.Kind = sideKinds[given.Kind]
			for k, v := range given.Velocity {
				s.velocity[k] = v * domain.Dt / domain.CellSize()
				outside[k] += s.velocity[k] * float64(shaders.Flag(s.Kind == InflowSide))
			}
			if inflows += float64(shaders.Flag(s.Kind == InflowSide)); given.Profile == scene.Parabolic {
				s.parabola = parabolaAxes(boundary, axis, domain.Dim())
			}
		}
	}
	for axis := range all {
		for end := range 2 {
			for k := 0; k < 3 && all[axis][end].Kind == OpenSide; k++ {
				all[axis][end].velocity[k] = outside[k] / max(inflows, 1)
			}
		}
	}
	return all
}

// parabolaAxes are those across an inflow that have a no-slip wall, or with none of those all that are not periodic.
func parabolaAxes(boundary scene.Boundary, along, dim int) [3]bool {
	var walled, ended [3]bool
	for axis := range dim {
		low, high := boundary.Side(axis, false).Kind, boundary.Side(axis, true).Kind
		walled[axis], ended[axis] = axis != along && (low == scene.NoSlip || high == scene.NoSlip), axis != along && low != scene.Periodic
	}
	if slices.Contains(walled[:], true) {
		return walled
	}
	return ended
}

func (all Sides) Has(kind sideKind) bool {
	return slices.ContainsFunc(all[:], func(ends [2]Side) bool { return ends[0].Kind == kind || ends[1].Kind == kind })
}

func (all Sides) EachOfKind(kind sideKind, visit func(axis, end int)) {
	for i := range 6 {
		if all[i/2][i%2].Kind == kind {
			visit(i/2, i%2)
		}
	}
}

// fastest is the largest component of any side's velocity, or a speck more.
func (all Sides) fastest() float64 {
	speed := 1e-20
	for _, ends := range all {
		for _, v := range append(ends[0].velocity[:], ends[1].velocity[:]...) {
			speed = max(speed, v, -v)
		}
	}
	return speed
}

func (all Sides) Crossable() bool { return all.Has(OpenSide) || all.Has(InflowSide) }

func (all Sides) Periodic() (axes [3]bool) {
	for axis := range all {
		axes[axis] = all[axis][0].Kind == PeriodicSide
	}
	return axes
}

// faces is the box of a field on faces. A wall's are zero, so only an upper side that fluid crosses needs a layer.
func (all Sides) faces(cells lattice.Box) lattice.Box {
	faces := slices.Clone(cells)
	for axis := range faces {
		faces[axis] += shaders.Flag(all[axis][1].Crossable())
	}
	return faces
}

// KnownEdge moves a layer of edges in from a side where the vorticity is not zero, as it is on a slip wall.
func (all Sides) KnownEdge(axis, layer, cells int) int {
	switch ends := all[axis]; {
	case ends[0].Kind == PeriodicSide:
	case layer == 0 && ends[0].Kind != slipSide:
		return 1
	case layer == cells && ends[1].Kind != slipSide:
		return cells - 1
	}
	return layer
}

// variant is boundary.glsl's SIDES.
func (all Sides) variant() int {
	return shaders.Flag(all != Sides{}) + shaders.Flag(all.Has(PeriodicSide))
}

func (all Sides) kindArgs() []gpu.Arg {
	kinds := func(end int) []int { return []int{int(all[0][end].Kind), int(all[1][end].Kind), int(all[2][end].Kind)} }
	return []gpu.Arg{gpu.Int("lowSides", kinds(0)...), gpu.Int("highSides", kinds(1)...)}
}

func (all Sides) velocityArgs() (args []gpu.Arg) {
	for i, name := range []string{"left", "right", "bottom", "top", "back", "front"} {
		s := all[i/2][i%2]
		bits := shaders.Flag(s.parabola[0]) + 2*shaders.Flag(s.parabola[1]) + 4*shaders.Flag(s.parabola[2])
		args = append(args, gpu.Float(name, s.velocity[0], s.velocity[1], s.velocity[2], float64(bits)))
	}
	return args
}

// Each visits the cells along each side of a box, with the place of their faces on it.
func (all Sides) Each(box lattice.Box, visit func(s Side, axis, end int, cell, face [3]int)) {
	for axis, n := range box {
		layer := slices.Clone(box)
		layer[axis] = 1
		for _, at := range layer.All() {
			visit(all[axis][0], axis, 0, at, at)
			cell, face := at, at
			cell[axis], face[axis] = n-1, n
			visit(all[axis][1], axis, 1, cell, face)
		}
	}
}
