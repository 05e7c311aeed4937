//go:build linux

package e2e

import (
	"encoding/json"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestAKilledRefinementGoesOn(t *testing.T) {
	d := newDesk(t)
	d.run(0, "solve shot.toml --out out --format npy")
	d.run(0, "run out/solved.toml --out big --format npy --set domain.cells=[40,40]").says("backdraft refine")
	const refine = "refine out/solved.toml --out fine --scale 2 --format npy,gif --size 32 --every 10 --set domain.steps=100"
	d.start(refine).untilWritten("fine/refining/bookmark.gz").signal(syscall.SIGKILL).exits(-1)
	d.run(0, refine).says("resuming from step")
	if r := d.report("fine", "done"); r.Keyframes[0].Step != 12 || r.Keyframes[0].IoU < d.report("out", "done").Keyframes[0].IoU-0.04 {
		t.Errorf("got the keyframes %+v, want the scene's step and its IoU", r.Keyframes)
	}
	for _, name := range []string{"0000", "0012", "0100"} {
		if shape := d.array("fine/smoke/" + name + ".npy").Shape; !slices.Equal(shape, []int{64, 64}) {
			t.Errorf("frame %s has the shape %v", name, shape)
		}
	}
	if d.has("fine/refining") || !d.has("fine/smoke.gif") {
		t.Error("want a movie, and no work left over")
	}
	d.run(2, "refine out/solved.toml --out none --scale 0").says("scale of 0")
}

func TestASolveThatEndsFarFromItsGoalSaysSo(t *testing.T) {
	d := newDesk(t)
	d.run(0, "solve shot.toml --out out --format npy --set keyframe.text=X --set solve.iterations=2").says("far from its goal").says("solve.iterations")
	if !strings.Contains(d.read("out/report.json"), "far from its goal") {
		t.Error("the report lacks the warning")
	}
}

func TestRace(t *testing.T) {
	d := newDesk(t)
	d.write("peer.sh", `cp "$1" start.png; echo "$@ $OMP_NUM_THREADS" > asked; echo starting; echo '{"iou": 0.5, "residual": 0.7}'`)
	const race = "race --cells 24 --steps 6 --residual 0.5 --pairs CL --starts zero --one-thread --json -- "
	var runs []struct {
		By              string
		Residual, Speed float64
		Time            float64 `json:"processor_seconds"`
		Reached         bool
	}
	d.must(json.Unmarshal([]byte(d.run(0, race+"sh peer.sh").out.String()), &runs))
	if len(runs) != 2 || runs[0].Reached || runs[0].Residual != 0.7 || runs[1].By != "zero" || !runs[1].Reached || runs[1].Speed != runs[0].Time/runs[1].Time {
		t.Errorf("got %+v", runs)
	}
	if asked := d.read("asked"); !strings.HasSuffix(asked, "target.png --cells 24 --steps 6 --residual 0.5 --seconds 300 1\n") || !strings.HasPrefix(d.read("start.png"), "\x89PNG") {
		t.Errorf("the peer was given %q", asked)
	}
	d.run(1, race+"true").says("must be JSON")
	d.run(2, race+"./no-such-peer").says("cannot start")
	d.run(2, "race --pairs G -- true").says("two different letters")
}
