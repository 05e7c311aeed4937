package plan

import (
	"reflect"
	"testing"

	"backdraft/sim/scene"
)

func TestEveryVelocityKeyframeEndsAPose(t *testing.T) {
	shape := func(step, hold int) scene.Keyframe {
		return scene.Keyframe{Step: step, Hold: hold, Weight: 1, Shape: scene.BallShape([]float64{0.5, 0.5}, 0.1)}
	}
	rest := func(step, hold int) scene.Keyframe {
		return scene.Keyframe{Step: step, Hold: hold, Weight: 1, Velocity: &scene.Velocity{}}
	}
	for name, c := range map[string]struct {
		keyframes []scene.Keyframe
		want      []pose
	}{
		"alone":             {[]scene.Keyframe{rest(8, 0)}, nil},
		"with a shape":      {[]scene.Keyframe{shape(8, 0), rest(8, 0)}, []pose{{8, 8, []int{0}}}},
		"after, and held":   {[]scene.Keyframe{shape(8, 0), rest(16, 4)}, []pose{{8, 8, []int{0}}, {16, 16, nil}, {20, 20, nil}}},
		"long before":       {[]scene.Keyframe{shape(20, 0), rest(4, 0)}, []pose{{4, 4, nil}, {20, 20, []int{0}}}},
		"just before":       {[]scene.Keyframe{shape(20, 0), rest(18, 0)}, []pose{{18, 18, []int{0}}, {20, 20, []int{0}}}},
		"in a shape's hold": {[]scene.Keyframe{shape(10, 10), rest(15, 0)}, []pose{{10, 15, []int{0}}, {10, 20, []int{0}}}},
	} {
		if got := posesOf(&scene.Scene{Keyframes: c.keyframes}); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
