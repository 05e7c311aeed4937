package solve_test

import (
	"math"
	"os"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// What the first release reported for the files in this folder.
const (
	releasedShot = "testdata/format1/shot/"
	releasedLoss = 0.00048310444
	releasedIoU  = 0.9481
)

func TestAReleasedSolvePlaysAsItDid(t *testing.T) {
	summary, _ := replayed(t, gputest.Device(t), must(scene.Load(releasedShot+"solved.toml")))
	atMost(t, "the change of the loss", math.Abs(summary.Loss/releasedLoss-1), 0.01)
	atMost(t, "the change of the IoU", math.Abs(*summary.Keyframes[0].IoU-releasedIoU), 0.005)
}

func TestAReleasedSolveGoesOnFromItsFirstGuess(t *testing.T) {
	d, s := gputest.Device(t), must(scene.Load(releasedShot+"scene.toml", "solve.iterations=6"))
	result := solved(t, d, s, solve.Options{Resume: must(os.ReadFile(releasedShot + "checkpoint"))})
	if len(result.Iterations) != 6 {
		t.Fatalf("want the four saved iterations and two more, got %v", result.Iterations)
	}
	atMost(t, "the change of the fourth loss", math.Abs(result.Iterations[3].Loss/releasedLoss-1), 1e-6)
	atMost(t, "the loss over the saved one", lossOf(t, d, result.Scene)/releasedLoss, 0.999)
}
