package goal

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint/internal/sensor"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// vortexTargets are the targets of the scene's vortices, at its last step.
var vortexTargets = kind{
	weighs: hasTargets,
	steps: func(s *scene.Scene, _ int) []int {
		if !hasTargets(s) {
			return nil
		}
		return []int{s.Domain.Steps}
	},
	build: func(s Setting) ([]Entry, error) {
		if !hasTargets(s.Scene) {
			return nil, nil
		}
		return []Entry{{Goal: &Vortices{Grid: s.Grid, At: s.Grid.Domain.Steps, Vortices: s.Scene.Vortices}, Table: "vortex"}}, nil
	},
}

func hasTargets(s *scene.Scene) bool {
	return slices.ContainsFunc(s.Vortices, func(v scene.Vortex) bool { return v.Target != nil })
}

// Vortices wants each of a scene's vortices that has a target to be there. Its loss is the sum of their squared misses.
type Vortices struct {
	Grid     *sim.Grid
	At       int
	Vortices []scene.Vortex
}

// Step implements Goal.
func (v *Vortices) Step() int { return v.At }

// Compare implements Goal.
func (v *Vortices) Compare(flow *sim.Flow) Verdict {
	cores := sensor.Cores{Grid: v.Grid}
	for i, vortex := range v.Vortices {
		if vortex.Target != nil {
			cores.Vortices = append(cores.Vortices, i)
		}
	}
	places, adjoint := cores.Read(flow)
	var misses []float64
	for n, i := range cores.Vortices {
		miss := v.Grid.Offset([3]float64{places[2*n], places[2*n+1]}, v.Vortices[i].Target)
		misses = append(misses, miss[0], miss[1])
	}
	loss := floats.Dot(misses, misses)
	floats.Scale(2, misses)
	return Verdict{Loss: loss, Guide: loss, ByVelocity: adjoint(misses)[0].Velocity}
}
