//go:build linux

package e2e

import (
	"encoding/json"
	"image/gif"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

func TestRunWritesTheChosenStepsAndAFullReport(t *testing.T) {
	d := newDesk(t)
	p := d.run(0, "run shot.toml --out out --fields smoke,velocity,target --format npy --every 5 --set keyframe.step=7 "+
		"--set domain.cells=[32,24] --set domain.viscosity=0.001 --set vortex.center=[0.3,0.3] --set vortex.strength=0.01 --set vortex.radius=0.1")
	if p.out.String() != "" || strings.ContainsAny(p.log.String(), "\r\x1b") {
		p.fatalf("should print plain lines, and only on standard error")
	}
	want := []string{
		"report.json", "smoke/0000.npy", "smoke/0005.npy", "smoke/0007.npy", "smoke/0010.npy", "smoke/0012.npy", "target/0007.npy",
		"velocity/0000.npz", "velocity/0005.npz", "velocity/0007.npz", "velocity/0010.npz", "velocity/0012.npz",
	}
	if got := slices.Sorted(maps.Keys(d.contents("out"))); !slices.Equal(got, want) {
		t.Errorf("wrote %q, want %q", got, want)
	}

	var keys map[string]json.RawMessage
	d.must(json.Unmarshal([]byte(d.read("out/report.json")), &keys))
	for key := range strings.FieldsSeq("format status renderer seconds device_bytes forward_seconds backward_seconds " +
		"poisson_iterations iterations keyframes volume_error viscosity vortices") {
		if keys[key] == nil || (string(keys[key]) == "null") != (key == "backward_seconds") {
			t.Errorf("%s is %q", key, keys[key])
		}
	}
	r := d.report("out", "done")
	if r.Renderer == "" || r.DeviceBytes < 32*24*4 || r.Viscosity != 0.001 || *r.ForwardSeconds > r.Seconds || len(r.Iterations) > 0 {
		t.Errorf("the report is %+v", r)
	}
	if v := r.Vortices[0]; !slices.Equal(v.Center, []float64{0.3, 0.3}) || v.Strength != 0.01 || v.Radius != 0.1 || len(v.End) != 2 {
		t.Errorf("the vortex is %+v", v)
	}

	first, keyed, last, target := d.array("out/smoke/0000.npy"), d.array("out/smoke/0007.npy"), d.array("out/smoke/0012.npy"), d.array("out/target/0007.npy")
	var both, either, miss, initialMiss, before, after float64
	for i, goal := range target.Data {
		if keyed.Data[i] > 0.5 && goal > 0.5 {
			both++
		}
		if keyed.Data[i] > 0.5 || goal > 0.5 {
			either++
		}
		miss += math.Pow(float64(keyed.Data[i]-goal), 2)
		initialMiss += math.Pow(float64(first.Data[i]-goal), 2)
		before, after = before+float64(first.Data[i]), after+float64(last.Data[i])
	}
	k := r.Keyframes[0]
	if k.Step != 7 || !(math.Abs(k.IoU-both/either) <= 1e-9) || !(math.Abs(k.Residual-miss/initialMiss) <= 1e-5) {
		t.Errorf("the report has %+v, and the frames an IoU of %v and a residual of %v", k, both/either, miss/initialMiss)
	}
	if want := math.Abs(after/before - 1); !(math.Abs(*r.VolumeError-want) <= 1e-6) {
		t.Errorf("the report has a volume error of %v, and the frames %v", *r.VolumeError, want)
	}
}

func TestAnAdjointFieldRunsBackward(t *testing.T) {
	d := newDesk(t)
	d.write("still.toml", "[domain]\ncells = [16, 16]\nsteps = 4\n[[vortex]]\ncenter = [0.5, 0.5]\nradius = 0.2\n[[keyframe]]\nstep = 4\nvelocity = \"rest\"\n")
	d.run(0, "run still.toml --out out --fields adjoint_vorticity --format npy")
	if r := d.report("out", "done"); r.BackwardSeconds == nil || r.VolumeError != nil || !d.has("out/adjoint_vorticity/0000.npy") {
		t.Errorf("want a backward pass, its frames, and no volume error without smoke; the report is %+v", r)
	}
}

func TestSolvedSceneStandsAloneAndGivesTheSameResult(t *testing.T) {
	d := newDesk(t)
	d.run(0, "run shot.toml --out still --format npy --fields target")
	d.must(os.Rename(d.path("still/target/0012.npy"), d.path("goal.npy")))
	d.run(0, "solve shot.toml --out out --format npy,gif --size 60x40 --set keyframe.file=goal.npy")
	solved := d.report("out", "done")
	if n := len(solved.Iterations); n < 2 || n > 4 || solved.Iterations[n-1].Loss >= solved.Iterations[0].Loss || solved.Keyframes[0].Residual > 0.7 {
		t.Errorf("three iterations gave %+v", solved)
	}
	movie, err := gif.DecodeAll(strings.NewReader(d.read("out/smoke.gif")))
	d.must(err)
	if movie.Config.Width != 60 || movie.Config.Height != 40 || len(movie.Image) != 13 {
		t.Errorf("the GIF has %d frames of %d by %d", len(movie.Image), movie.Config.Width, movie.Config.Height)
	}

	d.must(os.Remove(d.path("goal.npy")))
	d.must(os.Rename(d.path("out"), d.path("moved")))
	d.run(0, "run moved/solved.toml --out again --format npy")
	if again := d.report("again", "done"); !slices.Equal(again.Keyframes, solved.Keyframes) || !maps.Equal(d.contents("again/smoke"), d.contents("moved/smoke")) {
		t.Errorf("the solve gave %+v, and the run of its scene %+v or other frames", solved.Keyframes, again.Keyframes)
	}

	// A run into the solve's own folder keeps the scene and the checkpoint.
	d.run(0, "run moved/solved.toml --out moved --format png --every 12")
	d.run(0, "run moved/solved.toml --out again")
	if !d.has("moved/checkpoint.bin") {
		t.Error("the checkpoint is gone")
	}
}

func TestSolveWarnsBeforeItWorks(t *testing.T) {
	d := newDesk(t)
	log := d.run(0, "solve shot.toml --out out --format npy --set solve.iterations=1 --set keyframe.match_volume=false --set smoke.ball.radius=0.08").log.String()
	if before, _, _ := strings.Cut(log, "solving"); !strings.Contains(before, "warning") || !strings.Contains(before, "volume") {
		t.Errorf("no early warning of the volume in\n%s", log)
	}
}

func TestCheckComparesGradients(t *testing.T) {
	d := newDesk(t)
	printed := d.run(0, "check shot.toml").out.String()
	if len(d.contents(".")) != 1 {
		t.Error("it wrote a file with no --out")
	}
	d.run(0, "check shot.toml --out out")
	checks := d.report("out", "done").Checks
	if len(checks) == 0 {
		t.Fatal("there are no checks")
	}
	for _, c := range checks {
		if ratio := c.Adjoint / c.FiniteDifference; !strings.Contains(printed, c.Name) || !(math.Abs(ratio-1) < 0.15) {
			t.Errorf("%+v, printed as\n%s", c, printed)
		}
	}
}

func TestFailedWorkExitsWith1AndSaysSoInTheReport(t *testing.T) {
	d := newDesk(t)
	d.env = []string{"__EGL_VENDOR_LIBRARY_FILENAMES=" + d.path("no-driver.json")}
	d.run(1, "solve shot.toml --out out").says("OpenGL 4.3")
	if r := d.report("out", "failed"); !strings.Contains(r.Error, "OpenGL 4.3") {
		t.Errorf("the report's error is %q", r.Error)
	}
}

func TestOnlyOurOwnFilesAreReplacedOrRemoved(t *testing.T) {
	d := newDesk(t)
	for _, name := range []string{"report.json", "solved.toml", "checkpoint.bin", "smoke.gif", "smoke/0003.npy"} {
		dir := "taken-" + strings.ReplaceAll(name, "/", "-")
		d.write(dir+"/"+name, "mine")
		p := d.run(2, "solve shot.toml --format gif,npy --out "+dir).says(name)
		if !maps.Equal(d.contents(dir), map[string]string{name: "mine"}) || strings.Contains(p.log.String(), "solving") {
			p.fatalf("began work, or touched the folder")
		}
	}

	d.write("out/notes.txt", "mine")
	d.write("out/smoke/0099.npy", "mine")
	d.run(0, "run shot.toml --out out --fields smoke,pressure --format npy,gif --size 32")
	d.run(0, "run shot.toml --out out --format npy --every 6")
	want := []string{"notes.txt", "report.json", "smoke/0000.npy", "smoke/0006.npy", "smoke/0012.npy", "smoke/0099.npy"}
	if got := slices.Sorted(maps.Keys(d.contents("out"))); !slices.Equal(got, want) {
		t.Errorf("the folder has %q, want %q", got, want)
	}
}

func TestAwkwardNamesAreJustNames(t *testing.T) {
	d := newDesk(t)
	for _, name := range []string{"Ada's café, take 2", "caf\xe9", "-x"} {
		d.write(name+".toml", shot)
		d.run(0, "run --format npy,mp4 --size 32", "--out="+name, "--", name+".toml")
		if d.report(name, "done"); !d.has(name + "/smoke.mp4") {
			t.Errorf("%q has no movie", name)
		}
	}
}
