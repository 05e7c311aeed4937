package replay

import (
	"math"

	"backdraft/adjoint/internal/figure"
	"backdraft/assets/array"
	"backdraft/sim"
)

// inFluid sums some smoke outside the solids.
func (r *replay) inFluid(smoke *array.Array) (sum float64) {
	channels := len(smoke.Data) / r.Grid.Box.Count()
	for i, v := range smoke.Data {
		if r.Grid.Solid == nil || !r.Grid.Solid[i/channels] {
			sum += float64(v)
		}
	}
	return sum
}

// volumeError is the smoke that the last step has too much or too little of, over what was supplied and has not faded.
// It is nil in a flow that is fed, where that is how the feed is measured.
func (r *replay) volumeError(flow *sim.Flow) *float64 {
	supply, err := r.Scene.SupplyOn(flow.At(), r.Grid.Box)
	if err != nil || supply == nil || r.Scene.Fed() { // The flow has drawn the same shapes.
		return nil
	}
	supplied := r.inFluid(supply)
	return figure.Ratio(math.Abs(r.Smoke(flow).Sum()+flow.SmokeLost()-supplied), math.Abs(supplied))
}

// measureFeed adds up the smoke that has come in each step, other than from the sources.
func (r *replay) measureFeed(flow *sim.Flow) {
	if !r.Scene.Fed() {
		return
	}
	before := r.amount
	r.amount = r.Smoke(flow).Sum() + flow.SmokeLost()
	if flow.At() == 0 {
		r.summary.Fed = new(0.0)
		return
	}
	added, left, err := r.Scene.SupplyDuring(flow.At()-1, r.Grid.Box)
	if err != nil || left == 0 {
		return
	}
	fed := (r.amount - left*before - r.inFluid(added)) / math.Sqrt(left) // It has faded for half the step.
	*r.summary.Fed += fed * r.Grid.CellVolume() / float64(r.Scene.Channels())
}
