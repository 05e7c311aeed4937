package plan

import (
	"math"
	"slices"

	"backdraft/sim"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func mark(solid []bool, s *scene.Scene, shape *scene.Shape, box lattice.Box) ([]bool, error) {
	cover, err := s.CoverOn(shape, box)
	if err != nil {
		return nil, err
	}
	if solid == nil {
		solid = make([]bool, box.Count())
	}
	for cell, v := range layers(cover.Data, box, true).Brightest() {
		solid[cell] = solid[cell] || v >= 0.5
	}
	return solid, nil
}

// dampen keeps the plan from changing the flow where the winds cannot:
// at obstacles, and in sources that drive the fluid for most of the time.
func (tr *transition) dampen() error {
	s, box, start := tr.scene, tr.grid.Box, float64(tr.from)*tr.grid.Domain.Dt
	held, err := sim.BlockedCells(s, box)
	for _, source := range s.Sources {
		if source.Velocity != nil && !source.Moves() && source.Seconds(start, start+tr.seconds()) > tr.seconds()/2 && err == nil {
			held, err = mark(held, s, source.Shape, box)
			if tr.background != nil {
				tr.background.adjustable = false
			}
		}
	}
	if held != nil {
		spacing := float64(box[0]) / float64(s.Wind.Table.Lattice[0])
		tr.damping = obstacleDamping(box, held, 0.5+0.2*spacing, 3*spacing)
	}
	return err
}

// obstacleDamping returns a factor at each cell that rises smoothly from 0 at the obstacles to 1 at a distance in cells.
// A stream function times it makes a flow that rests near them, with no sharp corner for the winds to imitate.
func obstacleDamping(box lattice.Box, solid []bool, rest, distance float64) []float32 {
	reach := int(math.Ceil(rest + distance))
	squared := make([]float32, len(solid))
	for cell := range squared {
		if !solid[cell] {
			squared[cell] = float32(reach * reach)
		}
	}
	for axis, n := range box {
		before, stride := slices.Clone(squared), box.Stride(axis)
		for cell, at := range box.All() {
			for d := max(-reach, -at[axis]); d <= min(reach, n-1-at[axis]); d++ {
				squared[cell] = min(squared[cell], before[cell+d*stride]+float32(d*d))
			}
		}
	}
	for cell, s := range squared {
		t := min(max((math.Sqrt(float64(s))-rest)/distance, 0), 1)
		squared[cell] = float32(math.Sin(t * math.Pi / 2))
	}
	return squared
}
