//go:build linux

package e2e

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"syscall"
	"testing"
	"time"
)

// long makes a solve of shot.toml that is far from over when a test stops it.
const long = " --format npy --every 24 --set domain.cells=[64,64] --set domain.steps=24 --set keyframe.step=24" +
	" --set smoke.text=G --set keyframe.text=R --set wind.count=400 --set solve.iterations=100000 "

func TestASignalSavesTheBestResult(t *testing.T) {
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143} {
		t.Run(signal.String(), func(t *testing.T) {
			d := newDesk(t)
			d.run(0, "run shot.toml --out out --fields pressure --format npy")
			d.start("solve shot.toml --out out" + long).untilImproved().signal(signal).exits(status).says("--resume")
			stopped := d.report("out", "stopped")
			if d.has("out/pressure") {
				t.Error("an earlier run's frames were left")
			}
			d.run(0, "run out/solved.toml --out again --format npy --every 24")
			if got := d.report("again", "done").Keyframes[0].Residual; got >= 1 {
				t.Errorf("the saved scene has a residual of %v, no better than no wind", got)
			}
			d.resumeFrom("out", stopped)
		})
	}
}

// resumeFrom lets a solve make two more iterations, and checks that they follow on from the earlier ones.
func (d *desk) resumeFrom(dir string, earlier report) {
	d.Helper()
	n := len(earlier.Iterations)
	d.run(0, "solve shot.toml --resume --out "+dir+long, fmt.Sprintf("--set=solve.iterations=%d", n+2))
	d.followsOn(d.report(dir, "done"), earlier)
}

func (d *desk) followsOn(later, earlier report) {
	d.Helper()
	n := len(earlier.Iterations)
	if n == 0 || len(later.Iterations) <= n || !reflect.DeepEqual(later.Iterations[:n], earlier.Iterations) {
		d.Fatalf("the iterations %+v do not follow on from %+v", later.Iterations, earlier.Iterations)
	}
	for i, it := range later.Iterations[1:] {
		if it.Seconds < later.Iterations[i].Seconds {
			d.Errorf("time runs backward in %+v", later.Iterations)
		}
	}
}

func TestResumeGoesOnAfterAKillAtAnyMoment(t *testing.T) {
	d := newDesk(t)
	const solve = "solve shot.toml --resume --out out" + long
	random := rand.New(rand.NewPCG(1, 2))
	d.start(solve).untilWritten("out").signal(syscall.SIGKILL).exits(-1)
	d.start(solve).untilWritten("out/checkpoint.bin").signal(syscall.SIGKILL).exits(-1)
	for range 4 {
		// A request to stop starts the saving of every file, which the kill then cuts into.
		p := d.start(solve).untilSaid("solving").says("resuming").signal(syscall.SIGTERM)
		time.Sleep(time.Duration(random.IntN(150)) * time.Millisecond)
		_ = p.cmd.Process.Kill() // It may have ended already.
		<-p.ended
	}
	d.start(solve).untilImproved().signal(syscall.SIGTERM).exits(143)
	d.resumeFrom("out", d.report("out", "stopped"))
	if left, _ := filepath.Glob(d.path("out/.backdraft-*.tmp")); len(left) > 0 {
		t.Errorf("%q were left", left)
	}
}

func TestResumeRefusesAnotherProblemAndLosesNothing(t *testing.T) {
	d := newDesk(t)
	d.run(0, "solve shot.toml --out out --format npy --resume").says("no checkpoint")
	before := d.contents("out")
	d.run(2, "solve shot.toml --out out --resume --set domain.dt=0.04").says("flow")
	d.run(2, "solve shot.toml --out out --resume --set keyframe.weight=2").says("goals")
	if !maps.Equal(d.contents("out"), before) {
		t.Error("a refusal changed the folder")
	}

	first := d.report("out", "done")
	d.run(0, "solve shot.toml --out out --format npy --resume")
	if again := d.report("out", "done"); !slices.Equal(again.Keyframes, first.Keyframes) || !reflect.DeepEqual(again.Iterations, first.Iterations) {
		t.Errorf("resuming finished work turned %+v into %+v", first, again)
	}
	d.run(0, "solve shot.toml --out out --format npy --set domain.dt=0.04")
}

func TestTwoSolvesCannotShareAFolder(t *testing.T) {
	d := newDesk(t)
	first := d.start("solve shot.toml --out out" + long).untilSaid("solving").signal(syscall.SIGSTOP)
	d.run(2, "solve shot.toml --out out").says("another Backdraft")
	first.signal(syscall.SIGCONT).signal(syscall.SIGTERM).exits(143)
	d.report("out", "stopped")
}

func TestAStoppedRunIsReported(t *testing.T) {
	d := newDesk(t)
	d.start("run shot.toml --out out --format npy,mp4 --size 32 --every 10 --set domain.steps=100000").untilWritten("out/smoke/0010.npy").interrupt().exits(130)
	if d.report("out", "stopped"); d.has("out/smoke.mp4") {
		t.Error("half a movie was left")
	}
}
