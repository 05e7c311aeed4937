package goal

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint"
	"backdraft/adjoint/internal/sensor"
	"backdraft/adjoint/internal/tape"
	"backdraft/sim"
	"backdraft/sim/scene"
)

// forces are the scene's [[force]] tables.
var forces = kind{
	weighs: func(s *scene.Scene) bool {
		return slices.ContainsFunc(s.Forces, func(f scene.Force) bool { return f.Weight > 0 })
	},
	steps: func(s *scene.Scene, _ int) []int {
		if len(s.Forces) == 0 {
			return nil
		}
		return []int{s.Domain.Steps}
	},
	build: func(s Setting) (entries []Entry, err error) {
		for i, f := range s.Scene.Forces {
			last := s.Grid.Domain.Steps
			gauge := sensor.MeanForce{Obstacle: f.Obstacle, First: min(s.step(f.From), last), Last: last}
			entries = append(entries, Entry{Goal: &force{MeanForce: gauge, wanted: f, grid: s.Grid}, Table: "force", Index: i})
		}
		return entries, nil
	},
}

// force wants the mean force on an obstacle, along a direction, to be small or to reach a target.
type force struct {
	sensor.MeanForce
	wanted scene.Force
	grid   *sim.Grid
	seeds  []tape.Seed // of the latest verdict
}

func (f *force) Step() int { return f.Last }

func (f *force) Compare(flow *sim.Flow) Verdict {
	mean, adjoint := f.Read(flow)
	weight, along := f.wanted.Weight, make([]float64, len(mean))
	copy(along, f.wanted.Along)
	floats.Scale(1/floats.Norm(along, 2), along)
	v, slope := Verdict{Force: floats.Dot(mean, along)}, weight
	if target := f.wanted.Target; target == nil {
		v.Loss = weight * v.Force
		v.Floor = v.Loss - weight*floats.Norm(mean, 2)
	} else {
		slope = weight * (v.Force - *target)
		v.Loss = slope * (v.Force - *target) / 2
	}
	floats.Scale(slope, along)
	v.Guide, f.seeds = v.Loss, adjoint(along)
	return v
}

// Seeds is AddDerivatives for a tape.
func (f *force) Seeds() []tape.Seed { return f.seeds }

func (f *force) AddDerivatives(back *adjoint.Backward) {
	for _, seed := range f.seeds {
		if seed.Step == back.At() {
			seed.AddTo(f.grid, back, 1)
		}
	}
}
