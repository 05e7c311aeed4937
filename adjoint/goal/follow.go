package goal

import (
	"slices"

	"backdraft/assets/array"
	"backdraft/sim/scene"
)

// follows are the scene's [[follow]] tables. Each frame of a figure counts as a keyframe of that weight would.
var follows = kind{
	weighs: func(s *scene.Scene) bool {
		return slices.ContainsFunc(s.Follows, func(f scene.Follow) bool { return f.Weight > 0 })
	},
	steps: func(s *scene.Scene, _ int) (steps []int) {
		for _, f := range s.Follows {
			steps = append(steps, f.Steps(s.Domain)...)
		}
		return steps
	},
	build: func(setting Setting) (entries []Entry, err error) {
		s, g := setting.Scene, setting.Grid
		for i, f := range s.Follows {
			camera, _ := s.Camera(string(f.View))
			frames := &figure{scene: s, follow: i, cells: g.Box}
			var each Smoke
			for n, step := range f.Steps(s.Domain) {
				if n == 0 || camera != nil && camera.Moves() {
					each = setting.smokeGoal(scene.Keyframe{Step: step, Shape: f.Shape, Compare: f.Compare, View: f.View}, f.Weight)
				}
				smoke := each
				smoke.At, smoke.draw = setting.step(step), func() (*array.Array, error) { return frames.at(step) }
				entries = append(entries, Entry{Goal: &smoke, Table: "follow", Index: i, OnSmoke: true})
			}
		}
		return entries, nil
	},
}

// figure draws a follow's frames as they are needed, so that a long shot takes no more memory than a short one.
type figure struct {
	scene  *scene.Scene
	follow int
	cells  []int
	recent []drawnFrame
}

type drawnFrame struct {
	step  int
	cover *array.Array
}

// keptFrames is more than a horizon looks at.
const keptFrames = 12

func (f *figure) at(step int) (*array.Array, error) {
	if i := slices.IndexFunc(f.recent, func(frame drawnFrame) bool { return frame.step == step }); i >= 0 {
		return f.recent[i].cover, nil
	}
	cover, err := f.scene.FigureOn(f.follow, float64(step)*f.scene.Domain.Dt, f.cells)
	if err != nil {
		return nil, err
	}
	f.recent = append(slices.Delete(f.recent, 0, max(len(f.recent)+1-keptFrames, 0)), drawnFrame{step, cover})
	return cover, nil
}
