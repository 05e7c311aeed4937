package advice

import (
	"fmt"
	"slices"

	"backdraft/adjoint/internal/sight"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// adviseViews warns where smoke that keeps its volume has more than the silhouettes of one step leave room for.
func adviseViews(s *scene.Scene) (warnings []string) {
	if s.Smoke == nil || len(s.Sources) > 0 || s.Varies(scene.VarySmoke) {
		return nil
	}
	box, rooms := lattice.Box(s.Domain.Cells), map[int][]float32{}
	for i, k := range s.Keyframes {
		if k.View == "" || k.Weight == 0 {
			continue
		}
		target, err := s.TargetOn(i, box)
		if err != nil {
			return nil // The solve reports it.
		}
		if rooms[k.Step] == nil {
			rooms[k.Step] = slices.Repeat([]float32{1}, box.Count())
		}
		sight.In(s, k, box).Carve(rooms[k.Step], sight.Split(target, box))
	}
	for step := range s.Domain.Steps + 1 {
		if rooms[step] == nil {
			continue
		}
		smoke, err := s.SmokeOn(box)
		if err != nil {
			return nil
		}
		const crowded = 1.2
		if times := (sight.Colors{sight.Split(smoke, box).Brightest()}).Sum() / (sight.Colors{rooms[step]}).Sum(); times > crowded {
			warnings = append(warnings, fmt.Sprintf("the smoke has %.1f times the volume that the views at step %d leave room for, and cannot be compressed; "+
				"use a smaller smoke, or larger or bolder shapes", times, step))
		}
	}
	return warnings
}
