package solve

import (
	"math"

	"backdraft/sim"
)

// volumeError is the smoke that the last step has too much or too little of, over what was supplied and has not faded.
func (r *replay) volumeError(flow *sim.Flow) *float64 {
	supply, err := r.scene.SupplyOn(flow.At(), r.grid.Box)
	if err != nil || supply == nil { // The flow has drawn the same shapes.
		return nil
	}
	supplied, channels := 0.0, r.scene.Channels()
	for i, v := range supply.Data {
		if r.grid.Solid == nil || !r.grid.Solid[i/channels] {
			supplied += float64(v)
		}
	}
	return ratio(math.Abs(r.smoke(flow).Sum()+flow.SmokeLost()-supplied), math.Abs(supplied))
}
