package goal

import (
	"math"
	"slices"

	"backdraft/adjoint"
	"backdraft/assets/array"
	film "backdraft/assets/footage"
	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// kinds lists every kind of goal.
var kinds = []kind{
	keyframes,
	follows,
	footage,
	vortexTargets,
	forces,
	probes,
}

// kind is one way in which a scene states goals.
type kind struct {
	// weighs reports whether a scene has such a goal, with a weight.
	weighs func(*scene.Scene) bool
	// steps lists the scene's steps at which they end, when this many frames of footage are fitted.
	steps func(s *scene.Scene, frames int) []int
	build func(Setting) ([]Entry, error)
}

// Lasting is a goal over many steps, such as a mean. Compare gives its loss at the last of them.
type Lasting interface {
	Goal
	// Watch sees the flow at every step up to Step, before Compare does.
	Watch(*sim.Flow)
	// AddDerivatives sees the backward pass at every step from Step to 0, and adds that step's part.
	AddDerivatives(*adjoint.Backward)
}

// Entry is a goal, and where its scene states it.
type Entry struct {
	Goal
	Table   string // of the scene file, such as "keyframe"
	Index   int    // among those tables, or of a frame of footage
	OnSmoke bool   // it has a derivative by the smoke
}

// Setting is what the goals need to know of a solve.
type Setting struct {
	Grid   *sim.Grid // which may be coarser than the scene's
	Scene  *scene.Scene
	Stride float64        // the scene's steps to one of the grid's
	Blur   float64        // of the goals for the smoke, in world units
	Frames []*array.Array // those of the footage that are fitted, on the scene's own cells
	Clip   *film.Clip     // their file, if they have one
	// Shares holds, by keyframe, how much of the domain a shape fills whose size the flow decides: see Scene.MatchesFlow.
	Shares map[int]*float64
	// Scales, where Blur is 0, make the guide for each shape a sum of its losses under several blurs.
	Scales []Scale
}

// Scale is one part of such a guide.
type Scale struct {
	Blur  float64 // in the grid's cells
	Share float64
}

// step is the grid's step that is nearest to one of the scene's.
func (s Setting) step(sceneStep int) int { return max(int(math.Round(float64(sceneStep)/s.Stride)), 1) }

func (s Setting) blur() lattice.Separable {
	if s.Blur == 0 {
		return nil
	}
	return lattice.Blur(s.Grid.Box, s.Blur/s.Grid.Domain.CellSize())
}

// All returns a scene's goals on a grid.
func All(setting Setting) (all []Entry, err error) {
	for _, k := range kinds {
		entries, err := k.build(setting)
		if err != nil {
			return nil, err
		}
		all = append(all, entries...)
	}
	return all, nil
}

// Any reports whether a scene has a goal with a weight.
func Any(s *scene.Scene) bool {
	return slices.ContainsFunc(kinds, func(k kind) bool { return k.weighs(s) })
}

// Steps lists the steps at which a scene's goals end, ascending and each once, when this many frames of footage are fitted.
func Steps(s *scene.Scene, frames int) (steps []int) {
	for _, k := range kinds {
		steps = append(steps, k.steps(s, frames)...)
	}
	slices.Sort(steps)
	return slices.Compact(steps)
}
