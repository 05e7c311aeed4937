package phase

import (
	"bytes"
	"encoding/gob"
	"slices"

	"backdraft/adjoint/control"
	"backdraft/adjoint/internal/measure"
	"backdraft/sim/scene"
)

// format1 is what the releases before phases saved. Their descent's own history is left out, so it goes on from its latest result.
type format1 struct {
	Problem    scene.Fingerprint
	Seconds    float64
	Iterations []Iteration
	Measured   *measure.State

	Planning      bool
	Planned, Kept int
	Stages        []struct{ Iterations int } // the levels still to do
	Kicks         int                        // restarts

	Base, Latest              control.Values
	Proven                    *control.Values
	Loss, Residual            float64
	Misses                    []string
	Unproven                  bool
	Floor, Optimism, Backward float64
}

// fromFormat1 finds the place in a list of phases that such a checkpoint had reached.
func fromFormat1(body []byte, phases []Phase) (*Progress, error) {
	var old format1
	if err := gob.NewDecoder(bytes.NewReader(body)).Decode(&old); err != nil {
		return nil, err
	}
	p := &Progress{Fingerprint: old.Problem, Seconds: old.Seconds, Iterations: old.Iterations}
	if old.Measured != nil {
		var own bytes.Buffer
		err := gob.NewEncoder(&own).Encode(old.Measured)
		p.Private = own.Bytes()
		return p, err
	}
	if old.Proven == nil || len(phases) == 1 {
		return p, nil
	}
	p.Best = &Proof{Values: *old.Proven, Loss: old.Loss, Residual: old.Residual, Misses: old.Misses}
	p.Base, p.Latest, p.Unproven, p.Restarted = &old.Latest, &old.Latest, old.Unproven, old.Kicks > 0
	p.Floor, p.Optimism, p.Backward = old.Floor, old.Optimism, old.Backward
	if old.Planning {
		p.Base, p.Phase, p.Unplanned, p.Planned, p.Kept = &old.Base, 1, true, old.Planned, old.Kept
		return p, nil
	}
	afterLevels := slices.IndexFunc(phases, func(each Phase) bool {
		switch each.(type) {
		case Polish, Persist:
			return true
		}
		return false
	})
	p.Phase = max(afterLevels-len(old.Stages), 1)
	return p, nil
}
