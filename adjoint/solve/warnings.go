package solve

import (
	"backdraft/sim"
	"backdraft/sim/scene"
)

// warners are the warnings that need more than the scene's own data, such as its solid cells.
var warners = []func(*scene.Scene) []string{windsOfAnotherGrid, sim.Pistons, sim.Buried}

// Warnings lists what may surprise whoever simulates a scene, with or without a goal. It needs no device.
func Warnings(s *scene.Scene) []string {
	if s.Check() != nil {
		return nil
	}
	warnings := s.Warnings()
	for _, warn := range warners {
		warnings = append(warnings, warn(s)...)
	}
	return warnings
}
