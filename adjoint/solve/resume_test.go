package solve_test

import (
	"math"
	"slices"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/scene"
)

// formatAt is where a checkpoint says its format.
const formatAt = len("Backdraft checkpoint\n")

func TestResumeGoesOnAsIfNeverStopped(t *testing.T) {
	d := gputest.Device(t)
	for name, c := range map[string]struct {
		settings string
		stop     int
	}{
		"from zero":       {zero + `; solve.iterations=16`, 3},
		"before the plan": {`solve.iterations=5`, 1},
		"after the plan":  {`solve.iterations=8`, 4},
		"coarse to fine":  {zero + `; domain.cells=[48,48]; solve.iterations=12`, 5},
		"vortices":        {pair + `; solve.guess=2; solve.iterations=12; ` + allOfAVortex, 4},
		"the velocity":    {`solve.vary=["velocity","viscosity"]; domain.viscosity=0.001; solve.iterations=12`, 4},
	} {
		s := sceneOf(t, tiny, c.settings)
		whole := solved(t, d, s, solve.Options{})
		part, checkpoint := stoppedAfter(t, d, s, c.stop)
		resumed := solved(t, d, s, solve.Options{Resume: checkpoint})
		if len(resumed.Iterations) != len(whole.Iterations) {
			t.Errorf("%s: %d iterations, and %d without the stop", name, len(resumed.Iterations), len(whole.Iterations))
			continue
		}
		worst := 0.0
		for i, each := range resumed.Iterations {
			worst = max(worst, math.Abs(each.Loss/whole.Iterations[i].Loss-1))
			if each.Number != i+1 || i > 0 && each.Seconds < resumed.Iterations[i-1].Seconds || i < c.stop && each.Seconds != part.Iterations[i].Seconds {
				t.Errorf("%s: iteration %d is %+v", name, i+1, each)
			}
		}
		// A checkpoint holds the search in single precision.
		atMost(t, name+": gap between the losses", worst, 0.01)
	}
}

func TestResumeOfAFinishedSolve(t *testing.T) {
	d := gputest.Device(t)
	var checkpoint []byte
	done := solved(t, d, sceneOf(t, tiny, zero, `solve.iterations=4`), solve.Options{Save: func(data []byte) error { checkpoint = data; return nil }})
	again := solved(t, d, sceneOf(t, tiny, zero, `solve.iterations=4; look.smoke="#ff0000"`), solve.Options{Resume: checkpoint})
	if len(again.Iterations) != 4 || again.Scene.Fingerprint() != done.Scene.Fingerprint() {
		t.Errorf("got %v, want the same result", again.Iterations)
	}
	more := solved(t, d, sceneOf(t, tiny, zero, `solve.iterations=9`), solve.Options{Resume: checkpoint})
	if len(more.Iterations) != 9 || !(lossOf(t, d, more.Scene) < lossOf(t, d, done.Scene)) {
		t.Errorf("with a higher limit, got %v", more.Iterations)
	}
}

func TestResumeRefusesAndSaysWhy(t *testing.T) {
	d, s := gputest.Device(t), sceneOf(t, tiny, zero)
	_, checkpoint := stoppedAfter(t, d, s, 2)
	resume := func(s *scene.Scene, data []byte) error {
		_, err := solve.Solve(t.Context(), d, s, solve.Options{Resume: data})
		return err
	}
	for change, words := range map[string]string{
		`domain.dt=0.11`: "flow has changed", pillar: "flow has changed", `keyframe.0.weight=2`: "goals have changed",
		`solve.seed=2`: "unknowns have changed", `domain.viscosity=0.1; keyframe.0.step=5`: "flow and goals have changed",
	} {
		wantRefusal(t, resume(sceneOf(t, tiny, zero, change), checkpoint), words, "without --resume")
	}
	flipped, newer := slices.Clone(checkpoint), slices.Clone(checkpoint)
	flipped[len(flipped)/2] ^= 1
	newer[formatAt] = 200
	wantRefusal(t, resume(s, flipped), "damaged")
	wantRefusal(t, resume(s, checkpoint[:len(checkpoint)-1]), "damaged")
	wantRefusal(t, resume(s, newer), "format 200", "update")
	wantRefusal(t, resume(s, []byte{}), "not a checkpoint")
	wantRefusal(t, resume(s, checkpoint[:formatAt+3]), "not a checkpoint")
}
