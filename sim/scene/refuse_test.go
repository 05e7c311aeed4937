package scene

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestABadSceneNamesFileLineKeyAndCure(t *testing.T) {
	dir := stage(t)
	put(t, dir, "notes.png", "not a picture")
	put(t, dir, "loop.toml", flat+"[footage]\nscene = 'loop.toml'")
	put(t, dir, "blank.toml", flat)
	put(t, dir, "broken.toml", flat+"dt = 0")
	for _, c := range []struct {
		text      string
		line      int
		key, cure string
	}{
		{"", 0, "domain", "cells = [256, 256]"},
		{"format = 2\nnovelty = 1", 1, "format", "format 2, and this Backdraft reads up to format 1"},
		{"format = 0\n" + flat, 1, "format", "write format = 1"},
		{"[domain]", 1, "domain.cells", "missing"},
		{"[domian]", 1, "domian", `did you mean "domain"?`},
		{"[[domain]]\ncells = [8, 8]", 1, "domain", "must be one table"},
		{"steps = 5\n" + flat, 1, "steps", "belongs under [domain]"},
		{"[domain]\ncells = 64", 2, "domain.cells", "two or three counts"},
		{"[domain]\ncells = [64, 7]", 2, "domain.cells", "8 or more"},
		{"[domain]\ncells = [64, 8.5]", 2, "domain.cells", "whole numbers"},
		{"[domain]\ncells = [4097, 8]", 2, "domain.cells", "limit of 4096"},
		{"[domain]\ncells = [8, 8, 513]\n[smoke]\nfile = 'unread.png'", 2, "domain.cells", "limit of 512"},
		{flat + "steps = 100001", 3, "domain.steps", "limit of 100,000"},
		{flat + "steps = 0", 3, "domain.steps", "1 or more"},
		{flat + "steps = '5'", 3, "domain.steps", "must be a whole number"},
		{flat + "dt = nan", 3, "domain.dt", "finite"},
		{flat + "dt = 1e300", 3, "domain.dt", "past the limit"},
		{flat + "dt = '0,01'", 3, "domain.dt", "as in 0.01"},
		{flat + "width = -1", 3, "domain.width", "more than 0"},
		{flat + "viscosity = -1", 3, "domain.viscosity", "0 or more"},
		{flat + "viscocity = 1", 3, "domain.viscocity", `did you mean "viscosity"?`},
		{flat + "Steps = 1", 3, "domain.Steps", `did you mean "steps"?`},
		{flat + "gravity = 1", 3, "domain.gravity", "choose from cells, width"},
		{flat + "[[keyframes]]", 3, "keyframes", `did you mean "keyframe"?`},
		{flat + "[method]\nscheme = 'long_short'", 4, "method.scheme", `did you mean "long-short"?`},
		{flat + "[method]\nshort = 11", 4, "method.short", "raise long"},
		{flat + "[method]\nbackward = 'eigenfluids'", 4, "method.backward", "leave backward out"},
		{deep + "[method]\nscheme = 'eigenfluids'", 4, "method.scheme", "eigenfluids is 2D only"},
		{flat + "[method]\nscheme = 'eigenfluids'\n[[obstacle]]\ntext = 'o'", 4, "method.scheme", "eigenfluids cannot have obstacles"},
		{flat + "[smoke]", 3, "smoke", "one of file, text, ball, box, polygon and naca"},
		{flat + "[smoke]\ntext = 'G'\nfile = 'G.png'", 3, "smoke", "both file and text"},
		{flat + "[smoke]\ntext = ''", 4, "smoke.text", "is empty"},
		{flat + "[smoke]\nfile = 'g.png'", 4, "smoke.file", `did you mean "G.png"?`},
		{flat + "[velocity]\nfile = 'frames'", 4, "velocity.file", "is a folder"},
		{flat + "[smoke]\nfile = 'notes.png'", 4, "smoke.file", "notes.png"},
		{flat + "[smoke]\ntext = 'G'\ncolour = true", 5, "smoke.colour", `did you mean "color"?`},
		{flat + "[smoke]\ntext = 'G'\ncolor = true", 5, "smoke.color", "[look]"},
		{flat + "[smoke]\ntext = 'G'\nsize = 0", 5, "smoke.size", "more than 0"},
		{flat + "[smoke]\ntext = 'G'\ncenter = [0,5, 0,5]", 5, "smoke.center", "decimal commas"},
		{flat + "[smoke]\nball = { center = [0.5, 0.5] }", 4, "smoke.ball.radius", "missing"},
		{flat + "[smoke]\nbox = { min = [1, 0], max = [0, 1] }", 4, "smoke.box", "max must be above min"},
		{deep + "[velocity]\nfile = 'start.npz'", 4, "velocity.file", "2D velocity"},
		{flat + "[velocity]\nfile = 'ramp.npy'", 4, "velocity.file", "numpy.savez"},
		{flat + "[[vortex]]\ncenter = [0, 0]\n[[vortex]]\ncentre = [0, 0]", 6, "vortex[1].centre", `did you mean "center"?`},
		{flat + "[vortex]\ncenter = [0, 0]\nradius = 0", 5, "vortex[0].radius", "more than 0"},
		{flat + "[[vortex]]\ncenter = [0, 0]\ntarget = [8, 8]", 5, "vortex[0].target", "outside the domain"},
		{"vortex = [\n{ center = [0, 0] },\n{ center = [0] },\n]\n" + flat, 3, "vortex[1].center", "needs 2 numbers"},
		{deep + "[[vortex]]\ncenter = [0, 0]", 3, "vortex[0]", "use [[ring]]"},
		{flat + "[[ring]]\ncenter = [0, 0, 0]", 3, "ring[0]", "use [[vortex]]"},
		{deep + "[[ring]]\ncenter = [0, 0, 0]\nnormal = [0, 0, 0]", 5, "ring[0].normal", "no direction"},
		{flat + "[[obstacle]]\ntext = 'o'\n[[obstacle]]\n[obstacle.ball]\ncenter = [0, 0]\nradius = -1", 8, "obstacle[1].ball.radius", "more than 0"},
		{flat + "[[keyframe]]\nstep = 5", 3, "keyframe[0]", "has no goal"},
		{flat + "[[keyframe]]\ntext = 'R'\nstep = 101", 5, "keyframe[0].step", "raise domain.steps to 101"},
		{flat + "[[keyframe]]\ntext = 'R'\nstep = 0", 5, "keyframe[0].step", "from 1 to 100"},
		{flat + "[[keyframe]]\ntext = 'R'\nweight = -1", 5, "keyframe[0].weight", "0 or more"},
		{flat + "[[keyframe]]\ntext = 'R'\nvelocity = 'rest'", 3, "keyframe[0]", "two keyframes"},
		{flat + "[[keyframe]]\nvelocity = 'Rest'", 4, "keyframe[0].velocity", `"rest"`},
		{flat + "[[keyframe]]\nvelocity = 0", 4, "keyframe[0].velocity", `"rest"`},
		{flat + "[smoke]\ntext = 'G'\n[[keyframe]]\nfile = 'red.png'\ncolor = true", 7, "keyframe[0].color", "no colour"},
		{flat + "[footage]\nevery = 2", 3, "footage", "exactly one of"},
		{flat + "[footage]\nfile = 'none/*.png'", 4, "footage.file", "none"},
		{flat + "[footage]\nfile = 'frames/*.png'\nevery = 101", 5, "footage.every", "no second frame"},
		{flat + "[footage]\nfile = 'frames/*.png'\nfit = 1", 5, "footage.fit", "2 or more"},
		{deep + "[footage]\nfile = 'frames/*.png'", 4, "footage.file", "a video is 2D"},
		{flat + "[footage]\nscene = 'loop.toml'", 4, "footage.scene", "footage of its own"},
		{flat + "[footage]\nscene = 'blank.toml'", 4, "footage.scene", "nothing to film"},
		{flat + "[footage]\nscene = 'broken.toml'", 4, "footage.scene", "broken.toml, line 3: domain.dt"},
		{flat + "width = 2\n[footage]\nscene = 'truth.toml'", 5, "footage.scene", "same domain.width"},
		{flat + "[wind]\ncount = 0", 4, "wind.count", "no wind to vary"},
		{flat + "[wind]\nfile = 'start.npz'", 4, "wind.file", "not a file of winds"},
		{deep + "[wind]\nfile = 'winds.npz'", 4, "wind.file", "winds are 2D"},
		{flat + "[wind]\nfile = 'winds.npz'\nkind = 'spectral'", 5, "wind.kind", "holds gaussian winds"},
		{flat + "[solve]\nvary = ['winds']", 4, "solve.vary", `did you mean "wind"?`},
		{flat + "[solve]\nvary = ['wind', 'wind']", 4, "solve.vary", "twice"},
		{deep + "[solve]\nvary = ['vortex.center']", 4, "solve.vary", "2D only"},
		{flat + "[solve]\nstart = 'random'", 4, "solve.start", "choose from plan, zero"},
		{flat + "[solve]\niterations = -1", 4, "solve.iterations", "0 or more"},
		{flat + "[look]\nsmoke = 'red'", 4, "look.smoke", "#ff8800"},

		{flat + "dt = 0,01", 3, "", "as in dt = 0.01"},
		{flat + "steps = 1,000", 3, "", "as in steps = 1000"},
		{flat + "dt = .01", 3, "", "as in 0.01"},
		{flat + "dt = 1.", 3, "", "as in 1.0"},
		{flat + "dt: 1", 3, "", "write ="},
		{flat + "dt = 1 // fast", 3, "", "comment with #"},
		{flat + "dt =\u00a01", 3, "", "special space"},
		{flat + "dt = 1\ndt = 2", 4, "", "already"},
		{"[domain]\ncells = 64x64", 2, "", "square brackets"},
		{"[domain]\ncells = [64 64]", 2, "", "commas"},
		{flat + "[[vortex]]\nstrength = −1", 4, "", "plain -"},
		{flat + "[[vortex]]\ncenter = [0,05, 0,5]", 4, "", "as in 0.05"},
		{flat + "[smoke]\nball = { center = [0.5, 0.5], radius = 0,1 }", 4, "", "as in radius = 0.1"},
		{flat + "[smoke]\nfile = G.png", 4, "", `as in file = "G.png"`},
		{flat + "[smoke]\nfile = “G.png”", 4, "", "typographic quotes"},
		{flat + "[smoke]\ninvert = True", 4, "", "lower case"},
		{flat + "[keyframe]\n[keyframe]", 4, "", "[[keyframe]]"},
	} {
		path := put(t, dir, "bad.toml", c.text)
		_, err := Load(path)
		var input *InputError
		if !errors.As(err, &input) || input.File != path || input.Line != c.line || input.Key != c.key || !strings.Contains(err.Error(), c.cure) {
			t.Errorf("%q\n got %v\nwant line %d, key %q and %q", c.text, err, c.line, c.key, c.cure)
		}
	}
}

func TestTheLimitsThemselvesAreAllowed(t *testing.T) {
	for _, domain := range []string{"cells = [4096, 8]\nsteps = 100_000", "cells = [512, 512, 512]\nsteps = 1"} {
		loadIn(t, t.TempDir(), "[domain]\n"+domain)
	}
}

func TestHugeScenesAreRefusedBriefly(t *testing.T) {
	dir := t.TempDir()
	path := put(t, dir, "huge.toml", flat)
	must(t, os.Truncate(path, maxSceneBytes+1))
	_, err := Load(path)
	refused(t, err, "huge.toml", "limit of 16 MB")

	var keys strings.Builder
	for i := range 50_000 {
		fmt.Fprintf(&keys, "k%d = 1\n", i)
	}
	long := strings.Repeat("x", 100_000)
	for _, text := range []string{
		keys.String(),
		"a = " + strings.Repeat("[", 100_000),
		"a = " + strings.Repeat("{a=", 5000) + "1" + strings.Repeat("}", 5000),
		"[domain]\ncells = " + strings.Repeat("[", 5000) + strings.Repeat("]", 5000),
		"[" + strings.Repeat("a.", 50_000) + "a]",
		"[domain]\ncells = [" + strings.Repeat("8,", 50_000) + "]",
		long + " = 1",
		flat + "[smoke]\nfile = '" + long + "'",
		flat + "[method]\nscheme = '" + long + "'",
	} {
		if _, err := Load(put(t, dir, "huge.toml", text)); !IsInput(err) || len(err.Error()) > 1000 {
			t.Errorf("%.40q gave %.300v", text, err)
		}
	}
}

func TestAHugeMeshIsRefusedBeforeItIsRead(t *testing.T) {
	const triangles = 20_000_001
	dir := t.TempDir()
	mesh := put(t, dir, "huge.stl", binary.LittleEndian.AppendUint32(make([]byte, 80), triangles))
	must(t, os.Truncate(mesh, 84+50*triangles))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Load(put(t, dir, "scene.toml", deep+"[smoke]\nfile = 'huge.stl'"))
	runtime.ReadMemStats(&after)
	refused(t, err, "line 4: smoke.file: huge.stl", "20 million")
	if taken := after.TotalAlloc - before.TotalAlloc; taken > 1<<24 {
		t.Errorf("the refusal took %d bytes", taken)
	}
}

func TestAnotherKindOfFileIsNotAScene(t *testing.T) {
	dir := stage(t)
	put(t, dir, "mesh.obj", "# a mesh\nv 0 0 0\n")
	for _, name := range []string{"G.png", "start.npz", "ramp.npy", "mesh.obj"} {
		_, err := Load(filepath.Join(dir, name))
		refused(t, err, name, "not a scene", "[smoke]")
	}
}

func TestLaterFaultsNameTheirPlaceToo(t *testing.T) {
	dir := stage(t)
	s := loadIn(t, dir, flat+"[[keyframe]]\ntext = 'R'\nmatch_volume = true", "domain.dt=1")
	_, err := s.Clone().TargetOn(0, s.Domain.Cells)
	refused(t, err, "scene.toml, line 5: keyframe[0].match_volume", "add a [smoke]")
	refused(t, s.Errorf("domain.dt", "too %s", "long"), "scene.toml: --set domain.dt: too long")
	refused(t, New(8, 8).Errorf("domain.dt", "too long"), "domain.dt: too long")

	s = loadIn(t, dir, flat+"[footage]\nfile = 'G.png'")
	_, err = s.FramesOn(t.Context(), s.Domain.Cells)
	refused(t, err, "scene.toml, line 4: footage.file", "frame")
}
