package goal

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// footage wants the smoke to be each fitted frame after the first.
var footage = kind{
	weighs: func(s *scene.Scene) bool { return s.Footage != nil },
	steps: func(s *scene.Scene, frames int) (steps []int) {
		for frame := 1; frame < frames; frame++ {
			steps = append(steps, frame*s.Footage.Every)
		}
		return steps
	},
	build: func(setting Setting) (entries []Entry, err error) {
		s, g, blur := setting.Scene, setting.Grid, setting.blur()
		initial, err := s.SmokeOn(g.Box)
		for frame := 1; frame < len(setting.Frames); frame++ {
			// The last stays, though it is only a blend, so that the goals end where steps says.
			if setting.Clip != nil && setting.Clip.Missing(frame) && frame+1 < len(setting.Frames) {
				continue
			}
			target := setting.Frames[frame]
			if !slices.Equal(g.Box, s.Domain.Cells) {
				target = array.Resample(target, g.Box)
			}
			smoke := &Smoke{Grid: g, At: setting.step(frame * s.Footage.Every), Weight: 1, Target: target, Initial: initial, Blur: blur}
			entries = append(entries, Entry{Goal: smoke, Table: "footage", Index: frame, OnSmoke: true})
		}
		return entries, err
	},
}
