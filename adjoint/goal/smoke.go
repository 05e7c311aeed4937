package goal

import (
	"backdraft/assets/array"
	"backdraft/sim"
	"backdraft/sim/lattice"
)

// Smoke wants the smoke to be a target: a keyframe's shape, or a frame of footage.
// Its loss is Weight × ½∫(smoke − target)².
type Smoke struct {
	Grid    *sim.Grid
	At      int
	Weight  float64
	Target  *array.Array
	Initial *array.Array      // the smoke at step 0
	Blur    lattice.Separable // for the guide, or nil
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
	miss, match := array.New(s.Target.Shape...), &Match{}
	if field := flow.Smoke(); field != nil {
		miss = s.Grid.DownloadCells(field)
		field.Release()
	}
	channels := len(miss.Data) / s.Grid.Box.Count()
	for i, target := range s.Target.Data {
		if s.Grid.Solid != nil && s.Grid.Solid[i/channels] {
			continue // No smoke can be there.
		}
		smoke := miss.Data[i]
		if smoke > 0.5 || target > 0.5 {
			match.Either++
		}
		if smoke > 0.5 && target > 0.5 {
			match.Both++
		}
		miss.Data[i] -= target
		match.InitialMiss += float64((s.Initial.Data[i] - target) * (s.Initial.Data[i] - target))
	}
	match.Miss = lattice.Dot(miss.Data, miss.Data)
	weight := s.Weight * s.Grid.CellVolume()
	verdict := Verdict{Loss: weight * match.Miss / 2, BySmoke: miss, Match: match}
	verdict.Guide = verdict.Loss
	if s.Blur != nil {
		verdict.Guide = weight * s.blurTwice(miss, channels) / 2
	}
	for i := range miss.Data {
		miss.Data[i] *= float32(weight)
	}
	return verdict
}

// blurTwice does so in place, and returns the sum of squares after the first time.
func (s *Smoke) blurTwice(miss *array.Array, channels int) (squares float64) {
	plane := make([]float32, len(miss.Data)/channels)
	for channel := range channels {
		for cell := range plane {
			plane[cell] = miss.Data[cell*channels+channel]
		}
		blurred := s.Blur.Apply(plane)
		squares += lattice.Dot(blurred, blurred)
		for cell, v := range s.Blur.Apply(blurred) {
			miss.Data[cell*channels+channel] = v
		}
	}
	return squares
}
