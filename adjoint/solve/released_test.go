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

// The first was saved by the first release. The others are of the second, stopped on a coarse level and within the first guess.
func TestReleasedCheckpointsResume(t *testing.T) {
	const first, second = "testdata/format1/", "testdata/format1/second/"
	d := gputest.Device(t)
	for _, c := range []struct {
		scene, checkpoint string
		saved, more       int     // iterations
		gain              float64 // the most that the loss may be after those, over that before
	}{
		{first + "scene.toml", first + "checkpoint", 3, 5, 0.9},
		{second + "level.toml", second + "level.checkpoint", 12, 3, 0.98},
		{second + "plan.toml", second + "plan.checkpoint", 1, 1, 0.2},
	} {
		s, options := must(scene.Load(c.scene)), solve.Options{Resume: must(os.ReadFile(c.checkpoint))}
		var losses []float64
		for _, limit := range []int{c.saved, c.saved + c.more} {
			s.Solve.Iterations = &limit
			result := solved(t, d, s, options)
			if len(result.Iterations) != limit {
				t.Fatalf("%s: got %v, want %d iterations", c.checkpoint, result.Iterations, limit)
			}
			losses = append(losses, lossOf(t, d, result.Scene))
			if limit == c.saved {
				atMost(t, c.checkpoint+": the loss over the last one saved", losses[0]/result.Iterations[limit-1].Loss, 1.15)
			}
		}
		atMost(t, c.checkpoint+": the later loss over that", losses[1]/losses[0], c.gain)
	}
}

func TestAReleasedMeasurementResumes(t *testing.T) {
	const name = "testdata/format1/second/measured"
	d := gputest.Device(t)
	result := solved(t, d, must(scene.Load(name+".toml")), solve.Options{Resume: must(os.ReadFile(name + ".checkpoint"))})
	if len(result.Iterations) != 2 || result.Scene.Footage.Flow == nil {
		t.Fatalf("got the iterations %v and the flow %v, want the two saved, and their flow", result.Iterations, result.Scene.Footage.Flow)
	}
	atMost(t, "the share of the footage that is not explained", lossOf(t, d, result.Scene), 0.25)
}
