package goal

import (
	"backdraft/adjoint/internal/sight"
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
)

// Smoke wants the smoke to be a target: a keyframe's shape, or a frame of footage.
// Its loss is Weight × ½∫(smoke − target)², where a keyframe may put its opacity or its silhouette for the smoke.
type Smoke struct {
	Grid    *sim.Grid
	At      int
	Weight  float64
	Target  *array.Array
	Initial *array.Array      // the smoke at step 0
	Blur    lattice.Separable // for the guide, or nil

	sight sight.Sight
}

// Match holds the sums that say how well smoke meets a target.
type Match struct {
	Miss, InitialMiss float64 // Σ(smoke − target)², now and at step 0
	Both, Either      int     // cells above 0.5
}

// Step implements Goal.
func (s *Smoke) Step() int { return s.At }

// Compare implements Goal.
func (s *Smoke) Compare(flow *sim.Flow) Verdict {
	box, smoke := s.Grid.Box, array.New(s.Initial.Shape...)
	if field := flow.Smoke(); field != nil {
		smoke = s.Grid.DownloadCells(field)
		field.Release()
	}
	target := s.sight.Outline(s.inFluid(s.Target))
	miss, adjoint := s.sight.See(s.inFluid(smoke))
	initialMiss, _ := s.sight.See(s.inFluid(s.Initial))
	match := overlap(miss, target)
	miss.Add(-1, target)
	initialMiss.Add(-1, target)
	match.Miss, match.InitialMiss = miss.Dot(miss), initialMiss.Dot(initialMiss)

	weight := s.Weight * s.Grid.CellVolume()
	if s.sight.Flat() {
		weight /= s.Grid.Domain.CellSize()
	}
	verdict := Verdict{Loss: weight * match.Miss / 2, Match: match}
	if verdict.Guide = verdict.Loss; s.Blur != nil {
		blurred := miss.Map(s.Blur.Apply)
		verdict.Guide, miss = weight*blurred.Dot(blurred)/2, blurred.Map(s.Blur.Apply)
	}
	miss.Scale(weight)
	verdict.BySmoke = adjoint(miss).Join(box)
	return verdict
}

// inFluid leaves out the cells where no smoke can be.
func (s *Smoke) inFluid(a *array.Array) sight.Colors {
	colors := sight.Split(a, s.Grid.Box)
	for cell, solid := range s.Grid.Solid {
		for c := 0; solid && c < len(colors); c++ {
			colors[c][cell] = 0
		}
	}
	return colors
}

func overlap(seen, target sight.Colors) *Match {
	match := &Match{}
	for c := range seen {
		for i, v := range seen[c] {
			if v > 0.5 || target[c][i] > 0.5 {
				match.Either++
			}
			if v > 0.5 && target[c][i] > 0.5 {
				match.Both++
			}
		}
	}
	return match
}
