package document

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/sim/scene"
)

// Travels reports whether the thing is one that can have a path: an obstacle or a source.
func (slot Slot) Travels(s *scene.Scene) bool {
	return (slot.Kind == Obstacle || slot.Kind == Source) && slot.Exists(s)
}

// Route is the thing's path and its axis. It is empty for one that has none.
func (slot Slot) Route(s *scene.Scene) scene.Body {
	switch {
	case !slot.Travels(s):
		return scene.Body{}
	case slot.Kind == Source:
		return scene.Body{Path: s.Sources[slot.Index].Path, Axis: s.Sources[slot.Index].Axis}
	}
	return s.Obstacles[slot.Index].Body
}

func (slot Slot) setPath(s *scene.Scene, path []scene.Pose) {
	slices.SortFunc(path, func(a, b scene.Pose) int { return cmp.Compare(a.Time, b.Time) })
	if len(path) == 0 {
		path = nil
	}
	if slot.Kind == Obstacle {
		needOutline(s, slot.Index).Path = path
		return
	}
	source := &s.Sources[slot.Index]
	source.Path = path
	if len(path) < 2 {
		source.Inherit, source.InheritCurve = 0, nil
	}
}

// StepOf is the step nearest to a key of a path.
func StepOf(s *scene.Scene, key scene.Pose) int { return StepAt(s, key.Time) }

// StepAt is the step nearest to a time.
func StepAt(s *scene.Scene, seconds float64) int { return int(math.Round(seconds / s.Domain.Dt)) }

// KeyAt returns the index of a path's key at a step, or −1.
func KeyAt(s *scene.Scene, slot Slot, step int) int {
	return slices.IndexFunc(slot.Route(s).Path, func(key scene.Pose) bool { return StepOf(s, key) == step })
}

// Key returns a path's key at a step. A new one has the place that the thing had there, and a new path starts at step 0.
func Key(s *scene.Scene, slot Slot, step int) *scene.Pose {
	if len(slot.Route(s).Path) == 0 {
		slot.setPath(s, []scene.Pose{{}})
	}
	if route := slot.Route(s); KeyAt(s, slot, step) < 0 {
		slot.setPath(s, append(route.Path, route.At(float64(step)*s.Domain.Dt, s.Domain.Dim())))
	}
	key := &slot.Route(s).Path[KeyAt(s, slot, step)]
	if key.Offset == nil {
		key.Offset = make([]float64, s.Domain.Dim())
	}
	return key
}

// MoveKey moves a path's key from one step to another.
func MoveKey(s *scene.Scene, slot Slot, from, to int) error {
	if from != to && KeyAt(s, slot, to) >= 0 {
		return fmt.Errorf("this path already has a key at step %d", to)
	}
	Key(s, slot, from).Time = float64(to) * s.Domain.Dt
	slot.setPath(s, slot.Route(s).Path)
	return nil
}

// RemoveKey removes a path's key at a step, if it has one.
func RemoveKey(s *scene.Scene, slot Slot, step int) {
	slot.setPath(s, slices.DeleteFunc(slot.Route(s).Path, func(key scene.Pose) bool { return StepOf(s, key) == step }))
}

// RemovePath leaves the thing at rest where its shape is.
func RemovePath(s *scene.Scene, slot Slot) { slot.setPath(s, nil) }

// DrawPath makes a thing move as a line does from its first point, at an even speed from a step to the scene's last. Earlier keys stay.
func DrawPath(s *scene.Scene, slot Slot, step int, line [][]float64) {
	first := *Key(s, slot, step)
	path := slices.DeleteFunc(slot.Route(s).Path, func(key scene.Pose) bool { return StepOf(s, key) > step })
	lengths := make([]float64, len(line))
	for i := 1; i < len(line); i++ {
		lengths[i] = lengths[i-1] + floats.Distance(line[i-1], line[i], 2)
	}
	for i := 1; i < len(line); i++ {
		at := step + int(math.Round(float64(s.Domain.Steps-step)*lengths[i]/lengths[len(line)-1]))
		key := scene.Pose{Time: float64(at) * s.Domain.Dt, Offset: slices.Clone(first.Offset), Angle: first.Angle}
		floats.Add(key.Offset, line[i])
		floats.Sub(key.Offset, line[0])
		if last := len(path) - 1; StepOf(s, path[last]) < at {
			path = append(path, key)
		} else if at > step {
			path[last] = key
		}
	}
	slot.setPath(s, path)
}

// AddGuide adds a guide along a line, whose speed takes the fluid along it in half of the scene's time.
func AddGuide(s *scene.Scene, line [][]float64) Slot {
	guide, length := scene.NewGuide(line...), 0.0
	for i := 1; i < len(line); i++ {
		length += floats.Distance(line[i-1], line[i], 2)
	}
	side := slices.Min(s.Domain.Extent())
	guide.Radius = rounded(max(0.07*side, 2*s.Domain.CellSize()))
	guide.Speed = rounded(min(2*length/(float64(s.Domain.Steps)*s.Domain.Dt), side))
	s.Guides = append(s.Guides, guide)
	return Slot{Guide, len(s.Guides) - 1}
}

// rounded keeps two digits.
func rounded(x float64) float64 {
	scale := math.Pow(10, 1-math.Floor(math.Log10(x)))
	return math.Round(x*scale) / scale
}
