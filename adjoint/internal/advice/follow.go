package advice

import (
	"fmt"

	"backdraft/sim/scene"
)

// adviseFollows warns of figures that the smoke cannot keep to, and of feeds that will not act.
func adviseFollows(s *scene.Scene) (warnings []string, err error) {
	if s.HasFeed() && !s.Varies(scene.VaryWind) && s.Wind.Table == nil {
		warnings = append(warnings, `feed: smoke is fed only under winds, and this scene has none; add "wind" to solve.vary`)
	}
	for i, f := range s.Follows {
		if f.Weight == 0 || f.Feed > 0 || amountVaries(s) {
			continue
		}
		key, steps := fmt.Sprintf("follow[%d]", i), f.Steps(s.Domain)
		last := steps[len(steps)-1]
		supply, err := s.SupplyOn(last, s.Domain.Cells)
		if err != nil {
			return nil, err
		}
		if supply == nil || supply.Sum() == 0 {
			return nil, s.Errorf(key, "there is no smoke to follow it with; add a [smoke] or a [[source]], give it a feed, or let it start at 0")
		}
		figure, err := s.FigureOn(i, float64(last)*s.Domain.Dt, s.Domain.Cells)
		if err != nil {
			return nil, err
		}
		const scant = 0.6
		if share := supply.Sum() / figure.Sum(); share < scant && f.View == "" && f.Compare == scene.Density {
			warnings = append(warnings, fmt.Sprintf("%s: at step %d there is only %.0f%% of the smoke that the figure needs; "+
				"give it a feed, or add smoke", key, last, 100*share))
		}
	}
	return warnings, nil
}
