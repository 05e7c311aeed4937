package goal

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"backdraft/adjoint"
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
			entries = append(entries, Entry{Goal: &force{Force: f, first: min(s.step(f.From), last), last: last}, Table: "force", Index: i})
		}
		return entries, nil
	},
}

// force is the mean force on an obstacle over some steps, along a direction.
type force struct {
	scene.Force
	first, last int
	mean        [3]float64
	byMean      float64 // the loss's derivative
}

func (f *force) Step() int { return f.last }

func (f *force) share() float64 { return 1 / float64(f.last-f.first+1) }

func (f *force) direction(scale float64) (along [3]float64) {
	floats.ScaleTo(along[:len(f.Along)], scale/floats.Norm(f.Along, 2), f.Along)
	return along
}

func (f *force) Watch(flow *sim.Flow) {
	if flow.At() <= f.first {
		f.mean = [3]float64{}
	}
	if flow.At() >= f.first {
		flow.SendForces(func(forces [][3]float64) { floats.AddScaled(f.mean[:], f.share(), forces[f.Obstacle][:]) })
	}
}

func (f *force) Compare(flow *sim.Flow) Verdict {
	flow.Queue.Flush()
	unit := f.direction(1)
	v := Verdict{Force: floats.Dot(f.mean[:], unit[:])}
	if f.Target == nil {
		f.byMean, v.Loss = f.Weight, f.Weight*v.Force
		v.Floor = v.Loss - f.Weight*floats.Norm(f.mean[:], 2)
	} else {
		f.byMean = f.Weight * (v.Force - *f.Target)
		v.Loss = f.byMean * (v.Force - *f.Target) / 2
	}
	v.Guide = v.Loss
	return v
}

func (f *force) AddDerivatives(back *adjoint.Backward) {
	switch back.At() {
	case f.last:
		back.AddByForces(f.Obstacle, f.direction(f.byMean*f.share()))
	case f.first - 1:
		back.AddByForces(f.Obstacle, f.direction(-f.byMean*f.share()))
	}
}
