package scene

import (
	"bytes"
	"strings"
	"testing"
	"testing/fstest"
)

func TestAnOverrideActsAsTheSameLineInTheFile(t *testing.T) {
	dir := stage(t)
	const keyframes = "[[keyframe]]\nstep = 10\ntext = 'A'\nsize = 0.5\n[[keyframe]]\ntext = 'B'\n"
	for _, c := range []struct{ before, settings, after string }{
		{flat, "domain.cells=[64,32]", "[domain]\ncells = [64, 32]"},
		{flat, "domain.cells=64,32", "[domain]\ncells = [64, 32]"},
		{flat, "domain.cells.1=32;domain.cells[2]=8", "[domain]\ncells = [16, 32, 8]"},
		{"", "domain.cells=[16,16]", flat},
		{flat, " domain.dt = .5 ;domain.width=2;domain.steps=1e3", flat + "dt = 0.5\nwidth = 2.0\nsteps = 1000"},
		{flat, "solve.seed=2;solve.seed=3", flat + "[solve]\nseed = 3"},
		{flat, `method.scheme=semi-lagrangian;method.backward="efm"`, flat + "[method]\nscheme = 'semi-lagrangian'\nbackward = 'efm'"},
		{flat, "solve.vary=viscosity", flat + "[solve]\nvary = ['viscosity']"},
		{flat, "solve.vary=[vortex.center, wind]", flat + "[solve]\nvary = ['vortex.center', 'wind']"},
		{flat, "solve.vary=vortex.center,wind", flat + "[solve]\nvary = ['vortex.center', 'wind']"},
		{flat, "solve.vary=[]", flat + "[solve]\nvary = []"},
		{flat, "look.smoke=#123456", flat + "[look]\nsmoke = '#123456'"},
		{flat, "smoke.text=8", flat + "[smoke]\ntext = '8'"},
		{flat, "smoke.text=a=b #c", flat + "[smoke]\ntext = 'a=b #c'"},
		{flat, `smoke.text="Hi" #1`, flat + "[smoke]\ntext = '\"Hi\" #1'"},
		{flat, `smoke.text="a\nb"`, flat + "[smoke]\ntext = \"a\\nb\""},
		{flat + "[smoke]\ntext = 'G'", `smoke.file=frames\1.png;smoke.invert=true`, flat + "[smoke]\nfile = 'frames/1.png'\ninvert = true"},
		{flat, "smoke.ball={center=[0.5,0.5],radius=1};smoke.ball.radius=0.1", flat + "[smoke]\nball = { center = [0.5, 0.5], radius = 0.1 }"},
		{flat + keyframes, "keyframe.0.step=20", flat + strings.Replace(keyframes, "10", "20", 1)},
		{flat + keyframes, "keyframe[1].file=R.png", flat + strings.Replace(keyframes, "text = 'B'", "file = 'R.png'", 1)},
		{flat + keyframes, "keyframe.0.velocity=rest", flat + strings.Replace(keyframes, "text = 'A'\nsize = 0.5", "velocity = 'rest'", 1)},
		{flat + keyframes, "keyframe.2.text=C", flat + keyframes + "[[keyframe]]\ntext = 'C'"},
		{flat + keyframes, "keyframe=[]", flat},
		{flat + "[keyframe]\ntext = 'A'", "keyframe.step=5", flat + "[[keyframe]]\ntext = 'A'\nstep = 5"},
		{flat + "[[vortex]]\ncenter = [0, 0]", "vortex.0.center.1=0.5", flat + "[[vortex]]\ncenter = [0, 0.5]"},
		{flat + "[wind]\nfile = 'winds.npz'", "wind={}", flat},
	} {
		t.Run(c.settings, func(t *testing.T) {
			same(t, loadIn(t, dir, c.before, strings.Split(c.settings, ";")...), loadIn(t, dir, c.after))
		})
	}
}

func TestABadOverrideIsBlamedAndNotTheFile(t *testing.T) {
	path := put(t, t.TempDir(), "scene.toml", flat+"dt = 0.1\n[[keyframe]]\ntext = 'A'\n[[keyframe]]\ntext = 'B'")
	for setting, cure := range map[string]string{
		"domain.steps":           "KEY=VALUE",
		"=5":                     "KEY=VALUE",
		"domain..steps=5":        "KEY=VALUE",
		"domain.steps=":          "whole number",
		"domain.step=5":          `did you mean "steps"?`,
		"domian.steps=5":         `did you mean "domain"?`,
		"steps=5":                "[domain]",
		"domain.dt=0,01":         "as in 0.01",
		"domain.dt=fast":         "must be a number",
		"domain.dt=1\nsteps=2":   "must be a number",
		"domain.dt.x=1":          "has no key",
		"domain.cells=[64,64":    "list of whole numbers",
		"domain.cells=[9999,64]": "limit of 4096",
		"keyframe.step=5":        "keyframe.0.step",
		"keyframe.3.step=5":      "has 2 entries",
		"keyframe.-1.step=5":     "counted from 0",
		"keyframe.2.step=5":      "has no goal",
		"keyframe.1.step=500":    "past the last step",
		"smoke.file=gone.png":    "no file gone.png",
	} {
		_, err := Load(path, setting)
		refused(t, err, "scene.toml: --set", cure)
	}
}

func TestAnOverridesPathMayStartInTheWorkingDirectory(t *testing.T) {
	t.Chdir(t.TempDir())
	scene, working := square(4), square(6)
	put(t, ".", "both.png", working)
	put(t, ".", "working.png", working)
	put(t, "shot", "both.png", scene)
	put(t, "shot", "scene.png", scene)
	put(t, "shot", "scene.toml", flat)
	builtIn := fstest.MapFS{"scene.toml": {Data: []byte(flat)}, "both.png": {Data: scene}, "scene.png": {Data: scene}}
	for name, want := range map[string][2][]byte{"both.png": {scene, working}, "working.png": {working, working}, "scene.png": {scene, scene}} {
		onDisk, err := Load("shot/scene.toml", "smoke.file="+name)
		must(t, err)
		example, err := LoadFS(builtIn, "scene.toml", "smoke.file="+name)
		must(t, err)
		if !bytes.Equal(onDisk.Smoke.file.data, want[0]) || !bytes.Equal(example.Smoke.file.data, want[1]) {
			t.Errorf("%s came from the wrong folder", name)
		}
	}
	_, err := Load(put(t, "shot", "scene.toml", flat+"[smoke]\nfile = 'working.png'"))
	refused(t, err, "relative to the scene file")
}
