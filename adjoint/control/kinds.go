package control

import (
	"fmt"
	"maps"
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// kinds lists every unknown. It is a function because one unknown may ask after the others.
func kinds() map[scene.Unknown]kind {
	return map[scene.Unknown]kind{
		scene.VaryWind:           windKind(),
		scene.VaryWindCenter:     windCenterKind(),
		scene.VaryVortexCenter:   vortexKind(scene.VaryVortexCenter),
		scene.VaryVortexStrength: vortexKind(scene.VaryVortexStrength),
		scene.VaryVortexRadius:   vortexKind(scene.VaryVortexRadius),
		scene.VaryViscosity:      viscosityKind(),
		scene.VaryVelocity:       velocityKind(),
		scene.VaryBuoyancy:       buoyancyKind(),
		scene.VarySourceRate:     sourceRateKind(),
		scene.VarySourceCenter:   sourceCenterKind(),
		scene.VaryInflow:         inflowKind(),
		scene.VaryObstaclePath:   pathKind(),
		scene.VaryObstacleCenter: obstacleCenterKind(),
		scene.VaryObstacleShape:  obstacleShapeKind(),
		scene.VaryObstacleSpin:   obstacleSpinKind(),
		scene.VaryObstacleJets:   obstacleJetsKind(),
		scene.VarySmoke:          smokeKind(),
	}
}

// kind is all that a solve knows of an unknown.
type kind struct {
	control func(Setting) Control
	// idle, unless nil, says why no goal can depend on the unknown, or nothing if one can.
	idle func(*scene.Scene) string
	// keep copies the unknown out of a scene, for a checkpoint, and restore puts it back.
	keep, restore func(*scene.Scene, *Values)
}

// For returns the control for an unknown. Its Len is 0 if the scene has nothing of the kind.
func For(unknown scene.Unknown, setting Setting) (Control, error) {
	k, listed := kinds()[unknown]
	if !listed {
		return nil, fmt.Errorf("cannot vary %q: the unknowns are %q", unknown, slices.Sorted(maps.Keys(kinds())))
	}
	return k.control(setting), nil
}

// Idle says why no goal of a scene can depend on an unknown, or nothing if one can.
func Idle(s *scene.Scene, unknown scene.Unknown) string {
	if idle := kinds()[unknown].idle; idle != nil {
		return idle(s)
	}
	return ""
}

// Values is the part of a scene that a solve changes. Checkpoints hold it, so its fields keep their names and types.
type Values struct {
	Vortices  []scene.Vortex
	Viscosity float64
	Winds     *scene.Winds
	Velocity  array.Faces
	Outlines  []Outline
	Numbers   map[scene.Unknown][]float64 // of every other unknown; their count never changes during a solve
}

// ValuesOf returns the values of what a scene varies, and its vortices, since those may have been guessed.
func ValuesOf(s *scene.Scene) Values {
	v := Values{Vortices: s.Vortices, Numbers: map[scene.Unknown][]float64{}}
	for _, unknown := range s.Solve.Vary {
		if k, listed := kinds()[unknown]; listed {
			k.keep(s, &v)
		}
	}
	return v
}

// In returns a copy of a scene with these values.
func (v Values) In(s *scene.Scene) *scene.Scene {
	s = s.Clone()
	s.Vortices, s.Solve.Guess = v.Vortices, 0
	for _, unknown := range s.Solve.Vary {
		if k, listed := kinds()[unknown]; listed {
			k.restore(s, &v)
		}
	}
	return s.Clone()
}

// Suit reports whether values that were read from a file make a sound scene of this one.
func (v Values) Suit(s *scene.Scene) bool {
	arrays := slices.Clone(v.Velocity)
	if v.Winds != nil {
		arrays = append(arrays, v.Winds.Strengths, v.Winds.Centers, v.Winds.Radii)
	}
	for _, outline := range v.Outlines {
		arrays = append(arrays, outline.Cover)
	}
	ragged := func(a *array.Array) bool { return a != nil && lattice.Box(a.Shape).Count() != len(a.Data) }
	return !slices.ContainsFunc(arrays, ragged) && len(v.Vortices) == len(s.Vortices)+s.Solve.Guess && len(v.Outlines) == len(ValuesOf(s).Outlines) &&
		maps.EqualFunc(v.Numbers, ValuesOf(s).Numbers, func(a, b []float64) bool { return len(a) == len(b) }) &&
		(v.Winds != nil || !s.Varies(scene.VaryWind)) && v.In(s).Check() == nil
}
