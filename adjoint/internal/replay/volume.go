package replay

import (
	"math"

	"backdraft/adjoint/internal/figure"
	"backdraft/sim"
)

// volumeError is the smoke that the last step has too much or too little of, over what was supplied and has not faded.
func (r *replay) volumeError(flow *sim.Flow) *float64 {
	supply, err := r.Scene.SupplyOn(flow.At(), r.Grid.Box)
	if err != nil || supply == nil { // The flow has drawn the same shapes.
		return nil
	}
	supplied, channels := 0.0, r.Scene.Channels()
	for i, v := range supply.Data {
		if r.Grid.Solid == nil || !r.Grid.Solid[i/channels] {
			supplied += float64(v)
		}
	}
	return figure.Ratio(math.Abs(r.Smoke(flow).Sum()+flow.SmokeLost()-supplied), math.Abs(supplied))
}
