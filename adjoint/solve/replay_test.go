package solve_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"backdraft/adjoint/solve"
	"backdraft/shaders/gpu/gputest"
	"backdraft/sim/lattice"
	"backdraft/sim/scene"
)

func TestAdjointOfRestIsTheVelocityInWorldUnits(t *testing.T) {
	s := sceneOf(t, `domain={cells=[60,48], width=2.5, steps=15, dt=0.07}; keyframe=[{velocity="rest", weight=3}]`,
		`vortex=[{center=[1.1,1], strength=0.2, radius=0.3}]`)
	summary, frames := replayed(t, gputest.Device(t), s, solve.Velocity, solve.Vorticity, solve.AdjointVelocity, solve.AdjointVorticity)
	for _, step := range []int{15, 7, 0} {
		atMost(t, fmt.Sprint("error of u* at step ", step),
			gap(values(frames[frameKey{solve.AdjointVelocity, step}]), 3, values(frames[frameKey{solve.Velocity, step}])), 0.015)
		atMost(t, fmt.Sprint("error of its curl at step ", step),
			gap(values(frames[frameKey{solve.AdjointVorticity, step}]), 3, values(frames[frameKey{solve.Vorticity, step}])), 0.03)
	}
	atMost(t, "error of the peak vorticity", math.Abs(float64(slices.Max(values(frames[frameKey{solve.Vorticity, 0}])))/(2*0.2/0.09)-1), 0.03)
	last := values(frames[frameKey{solve.Velocity, 15}])
	energy := lattice.Dot(last, last) * (2.5 / 60) * (2.5 / 60) / 2
	atMost(t, "error of the loss", math.Abs(summary.Loss/(3*energy)-1), 1e-5)
	atMost(t, "error of the energy", math.Abs(summary.Energy[15]/energy-1), 1e-3)
}

func TestAdjointSmokeAndScoresAtAKeyframe(t *testing.T) {
	s := sceneOf(t, `domain={cells=[40,40], steps=16, dt=0.06}`, pair, disc, `keyframe=[{step=13, weight=2.5, `+bar+`}]`)
	summary, frames := replayed(t, gputest.Device(t), s, solve.Smoke, solve.Target, solve.AdjointSmoke)
	at := func(field solve.Field, step int) []float32 { return values(frames[frameKey{field, step}]) }
	miss, firstMiss, target := slices.Clone(at(solve.Smoke, 13)), slices.Clone(at(solve.Smoke, 0)), at(solve.Target, 13)
	lattice.AddScaled(miss, -1, target)
	lattice.AddScaled(firstMiss, -1, target)
	atMost(t, "error of the adjoint", gap(at(solve.AdjointSmoke, 13), 2.5, miss), 1e-5)
	atMost(t, "the adjoint after the keyframe", lattice.Vectors{at(solve.AdjointSmoke, 14)}.Largest(), 0)
	// Both are carried by the flow, so their product's integral stays the same.
	product := func(step int) float64 { return lattice.Dot(at(solve.AdjointSmoke, step), at(solve.Smoke, step)) }
	atMost(t, "drift of Σ smoke × adjoint", math.Abs(product(0)/product(13)-1), 0.03)

	var both, either float64
	for i, smoke := range at(solve.Smoke, 13) {
		if min(smoke, target[i]) > 0.5 {
			both++
		}
		if max(smoke, target[i]) > 0.5 {
			either++
		}
	}
	score, squares := summary.Keyframes[0], lattice.Dot(miss, miss)
	atMost(t, "error of the IoU", math.Abs(*score.IoU-both/either), 1e-12)
	atMost(t, "error of the residual", math.Abs(*score.Residual*lattice.Dot(firstMiss, firstMiss)/squares-1), 1e-5)
	atMost(t, "error of the loss", math.Abs(summary.Loss/(2.5*squares/2/1600)-1), 1e-5)
}

func TestHopelessFlowIsAClearErrorWithNoNaN(t *testing.T) {
	d := gputest.Device(t)
	for _, strength := range []float64{30, 1e15} {
		s := sceneOf(t, tiny, fmt.Sprintf(`vortex=[{center=[0.4,0.5], strength=%g, radius=0.1}]`, strength))
		_, replayErr := solve.Replay(t.Context(), d, s, solve.ReplayOptions{Fields: allFields(), Emit: func(f solve.Frame) error {
			if v := values(f); math.IsNaN(lattice.Dot(v, v) * 0) {
				t.Errorf("%s is not finite at step %d", f.Field, f.Step)
			}
			return nil
		}})
		_, solveErr := solve.Solve(t.Context(), d, s, solve.Options{})
		_, checkErr := solve.Check(t.Context(), d, s)
		for _, err := range []error{replayErr, solveErr, checkErr} {
			if err == nil || !strings.Contains(err.Error(), "blew up") || !strings.Contains(err.Error(), "domain.dt") {
				t.Errorf("strength %g: got %v, want the cause and the cure", strength, err)
			}
		}
	}
}

func TestHistoryOnDiskGivesTheSameGradient(t *testing.T) {
	d, s, disk := gputest.Device(t), sceneOf(t, tiny, pair, `domain.steps=13`), t.TempDir()
	gradient := func() []float32 {
		_, frames := replayed(t, d, s, solve.AdjointVelocity)
		return values(frames[frameKey{solve.AdjointVelocity, 0}])
	}
	inMemory := gradient()
	t.Setenv("BACKDRAFT_HISTORY_MB", "0")
	t.Setenv("TMPDIR", disk)
	atMost(t, "gap between the gradients", gap(gradient(), 1, inMemory), 0)
	if left := must(os.ReadDir(disk)); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	t.Setenv("TMPDIR", filepath.Join(disk, "gone"))
	result, err := solve.Solve(t.Context(), d, s, solve.Options{})
	if err == nil || !strings.Contains(err.Error(), "TMPDIR") || result == nil {
		t.Errorf("with no disk, got the result %v and the error %v; want the best so far, and the cure", result, err)
	}
}

func TestDeviceBytesDoNotGrowWithTheSteps(t *testing.T) {
	d, peaks := gputest.Device(t), []int64{}
	for _, steps := range []string{"30", "300"} {
		replayed(t, d, sceneOf(t, tiny, pair, `domain.dt=0.02; domain.steps=`+steps), solve.AdjointVelocity)
		peaks = append(peaks, d.PeakBytes())
	}
	if peaks[0] != peaks[1] || peaks[0] == 0 {
		t.Errorf("the peak is %d bytes for 30 steps, and %d for 300", peaks[0], peaks[1])
	}
}

func TestReplayKeepsToItsOptions(t *testing.T) {
	d, s := gputest.Device(t), sceneOf(t, tiny, pair, pillar, `keyframe.0.step=4`)
	var got []string
	var progress [2]int
	options := solve.ReplayOptions{
		Fields:   []solve.Field{solve.AdjointSmoke, solve.Smoke, solve.Target, solve.Solid},
		Want:     func(step int) bool { return step%3 == 0 },
		Progress: func(done, total int) { progress = [2]int{done, total} },
		Emit: func(f solve.Frame) error {
			got = append(got, fmt.Sprintf("%s%d", f.Field, f.Step))
			return nil
		},
	}
	watched := must(solve.Replay(t.Context(), d, s, options))
	want := []string{"smoke0", "solid0", "smoke3", "target4", "smoke6", "adjoint_smoke6", "adjoint_smoke3", "adjoint_smoke0"}
	if !slices.Equal(got, want) || progress != [2]int{12, 12} {
		t.Errorf("got %v and the progress %v, want %v", got, progress, want)
	}
	if all, _ := replayed(t, d, s, allFields()...); all.Loss != watched.Loss || all.PoissonIterations != watched.PoissonIterations {
		t.Errorf("watching changes the flow: %+v and %+v", all, watched)
	}
	full := errors.New("the disk is full")
	for _, field := range []solve.Field{solve.Smoke, solve.AdjointSmoke} {
		_, err := solve.Replay(t.Context(), d, s, solve.ReplayOptions{Fields: []solve.Field{field}, Emit: func(solve.Frame) error { return full }})
		if !errors.Is(err, full) || scene.IsInput(err) {
			t.Errorf("%s: got %v, want Emit's error", field, err)
		}
	}
}
