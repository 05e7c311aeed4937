package control

import (
	"math"

	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

// Effort is ∫∫|wind|² over the domain and the scene's steps, summed on the scene's own cells.
func Effort(s *scene.Scene) float64 { return effort(s, nil) }

// effort also adds half its derivative by each strength, unless that is nil.
func effort(s *scene.Scene, halfSlope []float32) (total float64) {
	if !Blows(s.Wind.Table) {
		return 0
	}
	volume := math.Pow(s.Domain.CellSize(), float64(s.Domain.Dim()))
	wind, times, end := sim.HostWind(s), s.Wind.Table.Times, float64(s.Domain.Steps)*s.Domain.Dt
	for span := range len(times) - 1 {
		seconds := min(times[span+1], end) - max(times[span], 0)
		if seconds <= 0 {
			continue
		}
		blend, weight := sim.Blend{{Span: span, Part: 1}}, seconds*volume/(wind.Gain()*wind.Gain())
		force := wind.Force(blend)
		if total += weight * force.Dot(force); halfSlope != nil {
			blend[0].Part = weight
			wind.AddGradient(halfSlope, nil, blend, force)
		}
	}
	return total
}

// KeepBudget weakens a scene's winds, all by one factor, if their effort is over wind.budget. It returns that factor.
func KeepBudget(s *scene.Scene) float64 {
	if s.Wind.Budget == nil {
		return 1
	}
	spent := Effort(s)
	if spent <= *s.Wind.Budget {
		return 1
	}
	table, factor := *s.Wind.Table, (1-1e-6)*math.Sqrt(*s.Wind.Budget/spent) // Rounding must not leave it over.
	table.Strengths = table.Strengths.Clone()
	for i := range table.Strengths.Data {
		table.Strengths.Data[i] *= float32(factor)
	}
	s.Wind.Table = &table
	return factor
}

// throughBudget turns a derivative by the strengths that KeepBudget gave into one by those that it was given.
// At the budget a search can then only trade effort in one place for effort in another, or spend less.
func throughBudget(s *scene.Scene, factor float64, byStrength []float32) {
	if s.Wind.Budget == nil {
		return
	}
	halfSlope := make([]float32, len(byStrength))
	spent, byScale := effort(s, halfSlope), lattice.Dot(byStrength, s.Wind.Table.Strengths.Data)
	if spent > 0 && (factor < 1 || spent > 0.999**s.Wind.Budget && byScale < 0) {
		lattice.AddScaled(byStrength, float32(-byScale/spent), halfSlope)
	}
	for i := range byStrength {
		byStrength[i] *= float32(factor)
	}
}
