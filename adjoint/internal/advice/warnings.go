package advice

import (
	"fmt"
	"math"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/figure"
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

func windsOfAnotherGrid(s *scene.Scene) []string {
	if !control.Blows(s.Wind.Table) || s.Wind.Table.Solved == nil {
		return nil
	}
	solved, d := s.Wind.Table.Solved, s.Domain
	if slices.Equal(solved.Cells, d.Cells) && math.Abs(solved.Dt/d.Dt-1) < 1e-6 {
		return nil
	}
	return []string{fmt.Sprintf("wind.file: these winds were solved on %s cells with dt = %.4g, so on %s cells with dt = %.4g the smoke may miss its keyframes; "+
		"solve again, or keep the scene as it was solved and use backdraft refine --scale N for more cells and steps", figure.Cells(solved.Cells), solved.Dt, figure.Cells(d.Cells), d.Dt)}
}
