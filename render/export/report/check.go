package report

import (
	"slices"

	"backdraft/adjoint/solve"
)

// Check is one gradient, found in two ways.
type Check struct {
	Name             string        `json:"name"`
	Adjoint          Figure        `json:"adjoint"`
	FiniteDifference Figure        `json:"finite_difference"`
	AtStart          Figure        `json:"at_start"`
	Finding          solve.Finding `json:"finding"`
	OneSided         bool          `json:"one_sided"`
	Steps            []Figure      `json:"steps"`
	Slopes           []Figure      `json:"slopes"`
	Grids            []GridCheck   `json:"grids,omitempty"`
	Order            Figure        `json:"order"`
}

// GridCheck is a gradient on one of several grids.
type GridCheck struct {
	Cells            []int  `json:"cells"`
	Adjoint          Figure `json:"adjoint"`
	FiniteDifference Figure `json:"finite_difference"`
}

// SetChecks records each unknown's check on the scene's own cells, and beside it those on any other grids.
func (r *Report) SetChecks(checks []solve.GradientCheck, cells []int) {
	r.Checks = []Check{}
	for _, c := range checks {
		if !slices.Equal(c.Cells, cells) {
			continue
		}
		check := Check{
			Name: c.Name, Adjoint: Figure(c.Adjoint), FiniteDifference: Figure(c.FiniteDifference),
			AtStart: Figure(c.AtStart), Finding: c.Finding(), OneSided: c.OneSided, Order: Undefined(),
		}
		for _, d := range c.Differences {
			check.Steps, check.Slopes = append(check.Steps, Figure(d.Step)), append(check.Slopes, Figure(d.Slope))
		}
		if grids := solve.ChecksOf(c.Name, checks); len(grids) > 1 {
			order, _ := solve.Convergence(grids)
			check.Order = Figure(order)
			for _, g := range grids {
				check.Grids = append(check.Grids, GridCheck{g.Cells, Figure(g.Adjoint), Figure(g.FiniteDifference)})
			}
		}
		r.Checks = append(r.Checks, check)
	}
}
