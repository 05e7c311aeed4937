//go:build slow

package cases

import (
	"testing"

	"backdraft/shaders/gpu/gputest"
)

func TestSlowAPlumeHoldsALetterAndKeepsToABudget(t *testing.T) {
	d, shot := gputest.Device(t), PlumeToLetter("C", 64, 60)
	var budget *float64
	for _, least := range []float64{0.8, 0.7} {
		summary, err := shot.FirstGuess(t.Context(), d, budget)
		if err != nil {
			t.Fatal(err)
		}
		iou := *summary.Keyframes[0].HeldIoU
		if t.Logf("IoU %.3f for an effort of %.3g", iou, summary.Effort); !(iou >= least) || budget != nil && !(summary.Effort <= *budget) {
			t.Errorf("want an IoU of %g, within any budget", least)
		}
		budget = new(summary.Effort / 3)
	}
}

func TestSlowABallShowsTwoLetters(t *testing.T) {
	shot := Shot{Text: `domain = { cells = [40, 40, 40], steps = 16, dt = 0.075 }
		smoke = { ball = { center = [0.5, 0.5, 0.5], radius = 0.2 } }
		keyframe = [{ text = "S", view = "front" }, { text = "B", view = "side" }]`}
	summary, err := shot.FirstGuess(t.Context(), gputest.Device(t), nil)
	if err != nil || len(summary.Keyframes) != 2 {
		t.Fatal(summary, err)
	}
	for i, k := range summary.Keyframes {
		if t.Logf("IoU %.3f", *k.IoU); !(*k.IoU >= 0.8) {
			t.Errorf("want an IoU of 0.8 in view %d", i)
		}
	}
}
